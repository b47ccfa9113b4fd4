"""The settings that a block takes from its theme."""

from transpile.core.diagnostics import error, suggest
from transpile.spec import tree as s
from transpile.spec.check import subject_word


def theme_items(block: s.Block, spec: s.Spec, chain: tuple[str, ...] = ()) -> tuple[s.Item, ...]:
    """A theme may itself have a theme, whose settings come first."""
    item = next((i for i in block.items if isinstance(i, s.Property) and i.name == "theme"), None)
    if item is None or isinstance(item.value, s.Nothing):
        return ()
    themes = {
        subject_word(i): i for i in spec.items if isinstance(i, s.Block) and i.kind == "theme"
    }
    name = subject_word(s.Block("theme", item.value))
    if name not in themes:
        raise error(
            "unknown-theme", f"unknown theme `{name}`{suggest(name, themes)}", item.value.span
        )
    if name in chain or len(chain) > 40:
        raise error(
            "cycle",
            f"themes build on each other in a cycle: {' → '.join((*chain, name))}",
            item.span,
        )
    return *theme_items(themes[name], spec, (*chain, name)), *themes[name].items
