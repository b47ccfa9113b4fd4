"""`dataclass`, for the classes that every compile defines.

The standard decorator compiles six methods for each class as it is defined, which took a fifth of a
small compile. Here none is compiled.
A frozen subclass must use this decorator too.
"""

import dataclasses
from collections.abc import Callable
from dataclasses import MISSING
from operator import attrgetter
from typing import TYPE_CHECKING, Any

__all__ = ["dataclass"]


def _refuse_change(self: object, name: str, *value: object) -> None:
    raise dataclasses.FrozenInstanceError(f"cannot change the field {name!r}")


def _spelled(self: Any) -> str:
    shown = (f"{f.name}={getattr(self, f.name)!r}" for f in dataclasses.fields(self) if f.repr)
    return f"{type(self).__qualname__}({', '.join(shown)})"


def _comparisons(names: list[str], frozen: bool) -> dict[str, object]:
    key = attrgetter(*names) if names else type

    def equals(self: object, other: object) -> Any:
        return key(self) == key(other) if type(self) is type(other) else NotImplemented

    return {"__eq__": equals, "__hash__": (lambda self: hash(key(self))) if frozen else None}


def _initializer(cls: type) -> Callable[..., None]:
    fields = dataclasses.fields(cls)
    known = {field.name for field in fields if field.init}
    positional = [field.name for field in fields if field.init and not field.kw_only]
    defaults = {f.name: f.default for f in fields if f.default is not MISSING}
    makers = {f.name: f.default_factory for f in fields if f.default_factory is not MISSING}
    count = len(known | defaults.keys() | makers.keys())
    finish = getattr(cls, "__post_init__", None)

    def initialize(self: Any, /, *args: object, **keywords: object) -> None:
        cells = self.__dict__
        if keywords or not len(args) == len(positional) == count:
            given = dict(zip(positional, args, strict=False), **keywords)
            made = {name: make() for name, make in makers.items() if name not in given}
            cells |= defaults | made | given
            if len(given) < len(args) + len(keywords) or given.keys() - known or len(cells) < count:
                raise TypeError(f"{cls.__qualname__} takes {', '.join(sorted(known))}, each once")
        else:
            cells.update(zip(positional, args, strict=False))
        if finish:
            self.__post_init__()

    return initialize


if TYPE_CHECKING:
    from dataclasses import dataclass
else:

    def dataclass(cls=None, /, *, frozen=False, eq=True, kw_only=False):
        def decorate(cls):
            cls.__doc__ = cls.__doc__ or cls.__name__  # Or a signature would be worked out for it.
            dataclasses.dataclass(cls, init=False, repr=False, eq=False, kw_only=kw_only)
            methods = {"__init__": _initializer(cls), "__repr__": _spelled}
            if eq:
                compared = [field.name for field in dataclasses.fields(cls) if field.compare]
                methods |= _comparisons(compared, frozen)
            if frozen:
                methods |= {"__setattr__": _refuse_change, "__delattr__": _refuse_change}
            for name, method in methods.items():
                if vars(cls).get(name) is None:
                    setattr(cls, name, method)
            return cls

        return decorate(cls) if cls else decorate
