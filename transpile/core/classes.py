"""`dataclass`, for the classes that every compile defines.

The standard decorator compiles six methods for each class as it is defined, which took a fifth of a
small compile. Here `__init__` is compiled when it is first called, and the others are shared.
A frozen subclass must use this decorator too.
"""

import dataclasses
from collections.abc import Callable, Iterator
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


def _init_source(cls: type, frozen: bool) -> Iterator[str]:
    """Reads the defaults from `_fields`."""
    parameters: dict[bool, list[str]] = {False: [], True: []}
    body = ["_cells = self.__dict__"] if frozen else ["pass"]
    for field in dataclasses.fields(cls):
        name, about, default = field.name, f"_fields[{field.name!r}]", ""
        value = name if field.init else ""
        if field.default_factory is not dataclasses.MISSING:
            default, made = "=_UNSET", f"{about}.default_factory()"
            value = f"{made} if {name} is _UNSET else {name}" if field.init else made
        elif field.default is not dataclasses.MISSING:
            default = f"={about}.default"
        parameters[field.kw_only is True] += [name + default] * field.init
        if value:
            body.append(f"_cells[{name!r}] = {value}" if frozen else f"self.{name} = {value}")
    keywords = ["*", *parameters[True]] if parameters[True] else []
    yield f"def __init__({', '.join(['self', *parameters[False], *keywords])}):"
    yield from body
    yield from ["self.__post_init__()"] * hasattr(cls, "__post_init__")


def _first_init(cls: Any, frozen: bool) -> Callable[..., None]:
    def compile_and_call(self: object, /, *args: object, **keywords: object) -> None:
        names = {"_fields": cls.__dataclass_fields__, "_UNSET": dataclasses.MISSING}
        exec("\n ".join(_init_source(cls, frozen)), names)
        cls.__init__ = names["__init__"]
        cls.__init__.__qualname__ = f"{cls.__qualname__}.__init__"
        cls.__init__(self, *args, **keywords)

    return compile_and_call


if TYPE_CHECKING:
    from dataclasses import dataclass
else:

    def dataclass(cls=None, /, *, frozen=False, eq=True, kw_only=False):
        def decorate(cls):
            cls.__doc__ = cls.__doc__ or cls.__name__  # Or a signature would be worked out for it.
            dataclasses.dataclass(cls, init=False, repr=False, eq=False, kw_only=kw_only)
            methods = {"__init__": _first_init(cls, frozen), "__repr__": _spelled}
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
