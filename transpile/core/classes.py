"""`dataclass`, for the classes that every compile defines.

The standard decorator compiles six methods for each class as it is defined, which took a fifth of a
small compile. Here only `__init__` is compiled, when it is first called.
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
    def compile_and_call(self: Any, /, *args: object, **keywords: object) -> None:
        cls.__init__ = initialize = _compiled_initializer(cls)  # type: ignore[misc]
        initialize(self, *args, **keywords)

    return compile_and_call


def _compiled_initializer(cls: type) -> Any:
    """It writes to the instance's dictionary, as a frozen class refuses attributes."""
    scope: dict[str, Any] = {"_MISSING": MISSING}
    positional, named, lines = ["self"], list[str](), ["_cells = self.__dict__"]
    for field in dataclasses.fields(cls):
        name = parameter = value = field.name
        if field.default_factory is not MISSING:
            scope[f"_make_{name}"], parameter = field.default_factory, f"{name}=_MISSING"
            value = f"_make_{name}()" + f" if {name} is _MISSING else {name}" * field.init
        elif field.default is not MISSING:
            scope[f"_usual_{name}"], parameter = field.default, f"{name}=_usual_{name}"
            value = name if field.init else f"_usual_{name}"
        elif not field.init:
            continue
        (named if field.kw_only else positional).extend([parameter] * field.init)
        lines.append(f"_cells[{name!r}] = {value}")
    lines += ["self.__post_init__()"] * hasattr(cls, "__post_init__")
    parameters = ", ".join(positional + (["*", *named] if named else []))
    exec(f"def __init__({parameters}): {'; '.join(lines)}", scope)
    scope["__init__"].__qualname__ = f"{cls.__qualname__}.__init__"
    return scope["__init__"]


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
