"""The settings that a block takes from its theme."""

from collections.abc import Sequence
from pathlib import Path

from transpile.core.diagnostics import error, suggest
from transpile.spec import tree as s
from transpile.spec.check import subject_word

SHIPPED = {
    file.stem: file for file in sorted(Path(__file__).with_name("shipped_themes").glob("*.viz"))
}
"""The themes that need no import."""


def theme_named_by(block: s.Block) -> s.Property | None:
    item = next((i for i in block.items if isinstance(i, s.Property) and i.name == "theme"), None)
    return None if item is None or isinstance(item.value, s.Nothing) else item


def lacking_themes(items: Sequence[s.Item]) -> list[str]:
    """The shipped themes that these items use, and have none of their own for."""
    blocks = [item for item in items if isinstance(item, s.Block)]
    own = {subject_word(block) for block in blocks if block.kind == "theme"}
    used = {subject_word(s.Block("theme", i.value)) for i in map(theme_named_by, blocks) if i}
    return [name for name in SHIPPED if name in used - own]


def theme_items(block: s.Block, spec: s.Spec, chain: tuple[str, ...] = ()) -> tuple[s.Item, ...]:
    """A theme may itself have a theme, whose settings come first."""
    if (item := theme_named_by(block)) is None:
        return ()
    themes = {
        subject_word(i): i for i in spec.items if isinstance(i, s.Block) and i.kind == "theme"
    }
    name = subject_word(s.Block("theme", item.value))
    if name not in themes:
        raise error(
            "unknown-theme",
            f"unknown theme `{name}`{suggest(name, {**themes, **SHIPPED})}",
            item.value.span,
        )
    if name in chain or len(chain) > 40:
        raise error(
            "cycle",
            f"themes build on each other in a cycle: {' → '.join((*chain, name))}",
            item.span,
        )
    return *theme_items(themes[name], spec, (*chain, name)), *themes[name].items
