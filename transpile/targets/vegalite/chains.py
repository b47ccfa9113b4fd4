"""Params that depend on each other in very many ways, rewritten as chains of records.

To order its operators, Vega walks every path through them, which can take minutes. Along a chain
there is only one.
"""

from collections import Counter
from collections.abc import Collection

from transpile.ir.names import Names
from transpile.targets.vegalite.syntax import Json, mentions, rename_params

_MOST_PATHS = 100_000

Sources = frozenset[str]


def with_few_paths(
    params: list[Json], outside: Collection[str], read: Collection[str], names: Names
) -> list[Json]:
    """Each param must need only earlier ones. Those that are `read` elsewhere keep their names.

    Scales and the names in `outside` are the sources, which may wait for rows.
    """
    sources: dict[str, Sources] = {}
    needs: dict[str, list[str]] = {}
    paths: Counter[str] = Counter()
    for param in params:
        name, found = param["name"], mentions(param)
        own = [other for other in found if other in outside or other.startswith("scale ")]
        needs[name] = [other for other in found if sources.get(other)]
        sources[name] = frozenset(own).union(*(sources[other] for other in needs[name]))
        paths[name] = len(own) + sum(paths[other] for other in needs[name])
    if paths.total() <= _MOST_PATHS:
        return params
    # Params with the same sources can wait for each other without making a cycle.
    groups: dict[Sources, list[Json]] = {}
    for param in params:
        groups.setdefault(sources[param["name"]], []).append(param)
    listed = groups.pop(frozenset(), [])
    ends: dict[Sources, str] = {}
    for key in sorted(groups, key=len):
        used = {sources[other] for param in groups[key] for other in needs[param["name"]]} - {key}
        before = [end for source, end in ends.items() if source in used]
        listed += _chain(groups[key], needs, before, names)
        ends[key] = listed[-1]["name"]
    kept = (name for name, key in sources.items() if key and name in read)
    return listed + [{"name": name, "expr": f"{ends[sources[name]]}.{name}"} for name in kept]


def _chain(
    params: list[Json], needs: dict[str, list[str]], before: list[str], names: Names
) -> list[Json]:
    """Each record has the members of the last, and those that can be computed from them."""
    depths: dict[str, int] = {}
    for param in params:
        known = (depths.get(other, 0) for other in needs[param["name"]])
        depths[param["name"]] = 1 + max(known, default=0)
    links: list[Json] = []
    last = before[0] if before else ""
    if len(before) > 1:
        last = names.fresh("known")
        links.append({"name": last, "expr": f"merge({', '.join(before)})"})
    for depth in range(1, max(depths.values()) + 1):
        level = [dict(param) for param in params if depths[param["name"]] == depth]
        rename_params(level, {n: f"{last}.{n}" for param in level for n in needs[param["name"]]})
        record = "{" + ", ".join(f"{param['name']}: {param['expr']}" for param in level) + "}"
        code, last = f"merge({last}, {record})" if last else record, names.fresh("known")
        links.append({"name": last, "expr": code})
    return links
