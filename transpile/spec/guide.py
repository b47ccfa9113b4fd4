"""The language in a few pages, for a model. Its lists come from the catalog."""

from collections import Counter
from collections.abc import Iterable, Mapping
from functools import cache

from transpile.core.colors import schemes
from transpile.core.resources import PACKAGE, TEMPLATES
from transpile.spec import catalog
from transpile.spec.functions import FUNCTIONS, STEPS

_MOST_CHOICES = 12
_SCHEMES_OF_A_KIND = 3


@cache
def guide() -> str:
    from jinja2 import Template

    families = {
        "Marks all take": catalog.MARKS,
        "Containers hold other blocks, and take": catalog.CONTAINERS,
        "Options of a channel, as in `axis x { … }`": catalog.SETTINGS,
        "Layouts, as in `layout: row(gap: 8)`": catalog.LAYOUTS,
        "Others": {block.name: block for block in (catalog.SELECT, catalog.SNAP, catalog.MATCH)},
    }
    topics: dict[str, list[str]] = {}
    for function in FUNCTIONS.values():
        topics.setdefault(function.topic, []).append(function.name)
    some_schemes = (name for kind in schemes().values() for name in list(kind)[:_SCHEMES_OF_A_KIND])
    source = (TEMPLATES / "guide.md.jinja").read_text(encoding="utf-8")
    template: Template = Template(source, trim_blocks=True, keep_trailing_newline=True)
    return template.render(
        families=[(title, *_family(title, blocks)) for title, blocks in families.items()],
        styles=", ".join(catalog.STYLES),
        themes=", ".join(sorted(f.stem for f in (PACKAGE / "spec/shipped_themes").glob("*.viz"))),
        schemes=", ".join(some_schemes),
        steps=[form for form, _ in STEPS.values()],
        functions={topic: " ".join(names) for topic, names in topics.items()},
    )


def _family(title: str, blocks: Mapping[str, catalog.BlockInfo]) -> tuple[str, list[str]]:
    """What most of the blocks take, and a line for each. Choices are given once."""
    counts = Counter(name for block in blocks.values() for name in block.properties)
    infos = {
        name: info for block in [*blocks.values()][::-1] for name, info in block.properties.items()
    }
    shared = [name for name in counts if title.endswith("take") and counts[name] > len(blocks) / 2]
    told: set[tuple[str, ...]] = set()
    usual = _properties((infos[name] for name in shared), told)
    lines = []
    for block in blocks.values():
        own = _properties((i for i in block.properties.values() if i.name not in shared), told)
        lines.append(f"{block.name}: {block.help}. {own}".rstrip())
    return usual, lines


def _properties(infos: Iterable[catalog.PropertyInfo], told: set[tuple[str, ...]]) -> str:
    words = []
    for info in infos:
        choices = (info.name, *info.keywords)
        tells = 0 < len(info.keywords) <= _MOST_CHOICES and choices not in told
        words.append(info.name + "~" * info.scales + f"[{'|'.join(info.keywords)}]" * tells)
        told.add(choices)
    return " ".join(words)
