"""Writes docs/reference.md from the compiler's own tables: python docs/make_reference.py"""

from collections.abc import Iterable
from pathlib import Path

from transpile.core.colors import schemes
from transpile.spec import catalog
from transpile.spec.functions import FUNCTIONS, STEPS
from transpile.targets import TARGETS, load_target

PAGE = Path(__file__).with_name("reference.md")
INTRODUCTION = """# Reference

Every block, property and function. [The language](language.md) explains how they work together.
A property marked `~` can be encoded through a scale as well as set. `docs/make_reference.py` writes
this page from the tables that the compiler checks specs against.
"""


def table(heads: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    heads = list(heads)
    lines = [heads, ["---"] * len(heads), *rows]
    cells = ([cell.replace("|", "\\|") for cell in line] for line in lines)
    return "".join(f"| {' | '.join(line)} |\n" for line in cells)


def words(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def properties(infos: Iterable[catalog.PropertyInfo]) -> str:
    rows = [
        (f"`{p.name}`{' `~`' * p.scales}", words(p.keywords) or p.kind, p.default, p.help)
        for p in infos
    ]
    return table(("Property", "Value", "Default", "Meaning"), rows) if rows else ""


def family(title: str, blocks: Iterable[catalog.BlockInfo], lead: str = "") -> list[str]:
    """What most of the blocks have in common is listed once."""
    blocks = list(blocks)
    every = [info for block in blocks for info in block.properties.values()]
    usual = [info for info in dict.fromkeys(every) if lead and every.count(info) > len(blocks) / 2]
    parts = [f"## {title}\n", f"{lead}\n" * bool(lead), properties(usual)]
    for block in blocks:
        lacking = [info.name for info in usual if info.name not in block.properties]
        note = f" It has no {words(lacking)}." if lacking else ""
        own = (info for info in block.properties.values() if info not in usual)
        parts += [f"### `{block.name}`\n", f"{block.help}.{note}\n", properties(own)]
    return parts


def functions() -> list[str]:
    parts = ["## Functions\n"]
    for topic in dict.fromkeys(info.topic for info in FUNCTIONS.values()):
        alike: dict[tuple[tuple[str, ...], str], list[str]] = {}
        for info in FUNCTIONS.values():
            if info.topic == topic:
                alike.setdefault((info.parameters, info.help), []).append(info.name)
        rows = [
            (words(names), ", ".join(kinds).replace("ordered", "number or date"), help)
            for (kinds, help), names in alike.items()
        ]
        parts += [f"### {topic}\n", table(("Function", "Arguments", "Result"), rows)]
    return parts


def capabilities() -> list[str]:
    gaps = {name: load_target(name).GAPS for name in TARGETS if name != "ir"}
    alike: dict[tuple[tuple[str, str], ...], list[str]] = {}
    for name, own in gaps.items():
        alike.setdefault(tuple(own.items()), []).append(name)
    rows = [
        (words(names), feature, outcome)
        for own, names in alike.items()
        for feature, outcome in own or (("", "Draws everything on this page."),)
    ]
    lead = "Each gap is a located message when a chart meets it. matplotlib has no tooltips.\n"
    return ["## What each target can draw\n", lead, table(("Target", "Gap", "What happens"), rows)]


def reference() -> str:
    parts = [
        INTRODUCTION,
        *family("Marks", catalog.MARKS.values(), "Marks take these, and their own below."),
        *family("Containers", catalog.CONTAINERS.values(), "Containers take these, and their own."),
        *family("Layouts", catalog.LAYOUTS.values()),
        *family("Constraints", (catalog.SNAP, catalog.MATCH)),
        *family("Scales and guides", catalog.SETTINGS.values()),
        *family("Interaction", [catalog.SELECT]),
        "### Colour schemes\n",
        table(("Kind", "Names"), ((kind, words(names)) for kind, names in schemes().items())),
        "The colours are those of ColorBrewer (Cynthia Brewer), Tableau, Observable, matplotlib,\n"
        "Turbo and cubehelix, as D3 has them. ColorBrewer's sequential schemes leave out their\n"
        "palest step, which would vanish on a white page. Names with `vega-` are Vega's.\n",
        "## Styles\n",
        "`style MARK { … }` gives defaults for any of that mark's properties. The other parts:\n",
        table(
            ("Style", "For", "Properties"),
            ((f"`{b.name}`", b.help, words(b.properties)) for b in catalog.STYLES.values()),
        ),
        "## Data steps\n",
        table(("Step", "Does"), ((f"`{form}`", help) for form, help in STEPS.values())),
        *functions(),
        *capabilities(),
    ]
    return "\n".join(part for part in parts if part)


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8")
