"""The words of the catalog, each with its help."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from lsprotocol.types import CompletionItemKind as Kind

from transpile.edit.columns import Column
from transpile.spec import catalog
from transpile.spec.functions import FUNCTIONS, STEPS
from transpile.spec.statements import STATEMENTS


@dataclass(frozen=True)
class Word:
    """`form` is one line of plain text, and `help` is Markdown."""

    name: str
    kind: Kind
    form: str = ""
    help: str = ""


def plain(names: Iterable[str], kind: Kind = Kind.EnumMember, what: str = "") -> list[Word]:
    return [Word(name, kind, f"{name}: {what}" if what else "") for name in names]


def blocks(infos: Iterable[catalog.BlockInfo], form: str = "{} {{ … }}") -> list[Word]:
    return [Word(info.name, Kind.Class, form.format(info.name), f"{info.help}.") for info in infos]


def statements(*names: str) -> list[Word]:
    return [Word(n, Kind.Keyword, STATEMENTS[n][0], f"{STATEMENTS[n][1]}.") for n in names]


def properties(block: catalog.BlockInfo) -> list[Word]:
    return [_property(info) for info in block.properties.values()]


def _property(info: catalog.PropertyInfo) -> Word:
    notes = [f"{info.help}."]
    if info.default:
        notes.append(f"Default: {info.default}.")
    if info.scales:
        notes.append(f"`{info.name} ~ value` encodes it through a scale.")
    form = f"{info.name}: {' | '.join(info.keywords) or info.kind}"
    return Word(info.name, Kind.Property, form, "\n\n".join(notes))


def functions() -> list[Word]:
    return [
        Word(
            name,
            Kind.Function,
            f"{name}({', '.join(info.parameters).replace('ordered', 'number or date')})",
            f"{info.topic}: {info.help}.",
        )
        for name, info in FUNCTIONS.items()
    ]


def steps() -> list[Word]:
    return [Word(name, Kind.Function, form, f"{help}.") for name, (form, help) in STEPS.items()]


def options(call: str, *, is_step: bool) -> list[Word]:
    """The named arguments that its help shows. `name:` there stands for one of the user's."""
    if is_step:
        shown = " ".join(STEPS.get(call, ()))
    else:
        shown = FUNCTIONS[call].help if call in FUNCTIONS else ""
    names = (name for name in re.findall(r"(?:[`(]|, )(\w+):", shown) if name != "name")
    return plain(names, Kind.Property, f"option of {call}")


def columns(found: Iterable[Column]) -> list[Word]:
    return [Word(one.name, Kind.Field, f"{one.name}: {one.type} column") for one in found]
