"""Checks the shape of a Spec against the catalog. Lowering checks columns and types."""

from collections import Counter
from collections.abc import Iterable, Iterator

from transpile.core.diagnostics import Report, Span, suggest
from transpile.spec import catalog
from transpile.spec import tree as s
from transpile.spec.hints import hint_for

MAX_BLOCKS = 5_000
MAX_DEPTH = 40
MAX_PARAMS = 1_000
MAX_STEPS = 500
MAX_CONSTRAINTS = 1_000


def nested_items(items: Iterable[s.Item]) -> Iterator[s.Item]:
    for item in items:
        yield item
        if isinstance(item, s.Block | s.Glyph | s.Use):
            yield from nested_items(item.items)


def subject_word(block: s.Block) -> str:
    if isinstance(block.subject, s.Name):
        return block.subject.name
    return block.subject.value if isinstance(block.subject, s.String) else ""


def check(spec: s.Spec, report: Report) -> bool:
    """Reports what is wrong, and tells whether the spec is sound enough to look further."""
    if not _counts_are_bounded(spec, report):
        return False
    checker = _Checker(spec, report)
    charts = [item for item in spec.items if isinstance(item, s.Block) and item.kind == "chart"]
    for item in spec.items:
        checker.top_level(item)
    if not charts:
        report.error("no-chart", "this file has no `chart { … }` block", Span(spec.file))
    for chart in charts[1:]:
        report.error("two-charts", "a file holds one chart; use `frame` for parts", chart.span)
    return len(charts) == 1 and not report.full and checker.expansion_is_bounded(charts[0])


def _counts_are_bounded(spec: s.Spec, report: Report) -> bool:
    counts: Counter[str] = Counter()
    for item in nested_items(spec.items):
        if isinstance(item, s.Data):
            kind, limit, more = "tables and steps", MAX_STEPS, 1 + len(item.steps)
        elif isinstance(item, s.Param):
            kind, limit, more = "params", MAX_PARAMS, 1
        elif isinstance(item, s.Constraint):
            kind, limit, more = "snaps and matches", MAX_CONSTRAINTS, 1
        else:
            kind, limit, more = "blocks", MAX_BLOCKS, isinstance(item, s.Block | s.Use | s.Glyph)
        counts[kind] += more
        if counts[kind] > limit:
            report.error("limit", f"more {kind} than the limit of {limit:,}", item.span)
            return False
    return True


class _Checker:
    def __init__(self, spec: s.Spec, report: Report) -> None:
        self.report = report
        self.glyphs = {item.name: item for item in spec.items if isinstance(item, s.Glyph)}
        self.sizes: dict[str, tuple[int, int]] = {}
        self.bounded = True

    def top_level(self, item: s.Item) -> None:
        if isinstance(item, s.Glyph):
            self.items(item.items, catalog.CONTAINERS["group"], f"glyph `{item.name}`")
            for inner in filter(is_select, nested_items(item.items)):
                self.misplaced("a `select` belongs in the chart, around the glyph's uses", inner)
        elif isinstance(item, s.Block) and item.kind in ("chart", "theme"):
            self.items(item.items, catalog.CONTAINERS["chart"], f"`{item.kind}`")
            for inner in item.items if item.kind == "theme" else ():
                if (
                    is_drawing(inner)
                    or is_select(inner)
                    or isinstance(inner, s.Data | s.Constraint)
                ):
                    self.misplaced("a theme holds settings only; put this in the chart", inner)
        elif isinstance(item, s.Block) and item.kind not in (*catalog.BLOCKS, "style"):
            hint = suggest(item.kind, ("chart", "glyph", "theme", "import"))
            self.report.error("unknown-block", f"unknown block `{item.kind}`{hint}", item.span)
        elif not isinstance(item, s.Import):
            self.misplaced("this belongs inside `chart { … }`", item)

    def misplaced(self, message: str, item: s.Item) -> None:
        self.report.error("misplaced", message, item.span)

    def items(self, items: Iterable[s.Item], info: catalog.BlockInfo, owner: str) -> None:
        seen: set[str] = set()
        names: set[str] = set()
        for item in items:
            if self.report.full:
                return
            if isinstance(item, s.Property):
                if item.name in seen:
                    self.report.error("duplicate", f"`{item.name}` is given twice", item.span)
                seen.add(item.name)
                self.property(item, info, owner)
                continue
            if not info.holds_blocks and not (info.name in catalog.MARKS and is_setting(item)):
                self.misplaced(f"{owner} holds only properties; is a `}}` missing above?", item)
            elif isinstance(item, s.Block):
                self.block(item)
            elif isinstance(item, s.Use):
                self.use(item)
            elif isinstance(item, s.Constraint):
                known = catalog.SNAP if item.kind == "snap" else catalog.MATCH
                self.items(item.options, known, f"`{item.kind}`")
            elif isinstance(item, s.Glyph | s.Import):
                self.misplaced("this belongs at the top of the file, outside the chart", item)
            if isinstance(item, s.Block | s.Use) and item.name:
                if item.name in names:
                    self.report.error("duplicate", f"two blocks are named `{item.name}`", item.span)
                names.add(item.name)

    def property(self, item: s.Property, info: catalog.BlockInfo, owner: str) -> None:
        known = info.properties.get(item.name)
        if known is None:
            hint = suggest(item.name, info.properties)
            homes = [name for name, b in catalog.BLOCKS.items() if item.name in b.properties]
            if homes and len(homes) < 5:
                hint = "; it belongs in " + " or ".join(f"`{name}`" for name in homes)
            hint = hint_for(item.name, info.properties, info.name) or hint
            message = f"unknown property `{item.name}` in {owner}{hint}"
            self.report.error("unknown-property", message, item.span)
        elif item.encoded and not known.scales:
            message = f"`{item.name}` has no scale; write `{item.name}:` in place of `~`"
            self.report.error("not-encodable", message, item.span)
        self.items(item.options, catalog.SETTINGS["scale"], "a scale")

    def block(self, block: s.Block) -> None:
        if block.kind in ("chart", "theme"):
            self.misplaced(f"a `{block.kind}` belongs at the top of the file", block)
        elif block.kind == "style":
            parts = {**catalog.MARKS, **catalog.STYLES}
            if self.subject_is(block, parts):
                self.items(block.items, parts[subject_word(block)], "this style")
        elif block.kind not in catalog.BLOCKS:
            hint = hint_for(block.kind, catalog.BLOCKS) or suggest(
                block.kind, [*catalog.BLOCKS, "style"]
            )
            if block.kind in self.glyphs:
                hint = f"; to draw the glyph, write `{block.kind}()`"
            self.report.error("unknown-block", f"unknown block `{block.kind}`{hint}", block.span)
        else:
            self.subject(block)
            self.items(block.items, catalog.BLOCKS[block.kind], f"`{block.kind}`")

    def subject(self, block: s.Block) -> None:
        if block.hidden and block.kind not in ("axis", "legend"):
            self.misplaced("only an `axis` or a `legend` can be `none`", block)
        if block.kind in catalog.GUIDED_CHANNELS:
            self.subject_is(block, catalog.GUIDED_CHANNELS[block.kind])
        elif block.kind == "combine":
            self.subject_is(block, catalog.OPERATORS)
            if sum(map(is_drawing, block.items)) < 2:
                self.misplaced("`combine` needs a source and then a backdrop", block)
        elif block.kind == "select":
            if not isinstance(block.subject, s.Name) or block.name:
                self.misplaced("`select` needs a name, as in `select pick { … }`", block)
        elif block.kind == "repeat" and block.subject is None:
            self.misplaced("`repeat` needs a count, as in `repeat 6 { … }`", block)
        elif block.kind not in ("each", "repeat", "note") and block.subject is not None:
            message = f"`{block.kind}` takes nothing before its braces but `as NAME`"
            self.report.error("misplaced", message, block.subject.span)

    def subject_is(self, block: s.Block, words: Iterable[str]) -> bool:
        word = subject_word(block)
        if word not in words:
            span = block.subject.span if block.subject else block.span
            problem = f"there is no `{block.kind} {word}`" if word else f"`{block.kind}` of what?"
            self.report.error("unknown-word", problem + suggest(word, words), span)
        return word in words

    def use(self, use: s.Use) -> None:
        self.items(use.items, catalog.CONTAINERS["group"], f"`{use.glyph}()`")
        if use.glyph not in self.glyphs:
            message = f"unknown glyph `{use.glyph}`{suggest(use.glyph, self.glyphs)}"
            self.report.error("unknown-glyph", message, use.span)

    def expansion_is_bounded(self, chart: s.Block) -> bool:
        for glyph in self.glyphs.values():
            self.glyph_size(glyph, (), glyph.span)
        self.measure(chart.items, ())
        return self.bounded

    def refuse(self, code: str, message: str, span: Span) -> tuple[int, int]:
        if self.bounded:
            self.report.error(code, message, span)
        self.bounded = False
        return 0, 0

    def glyph_size(self, glyph: s.Glyph, chain: tuple[str, ...], span: Span) -> tuple[int, int]:
        if glyph.name in chain:
            loop = " → ".join((*chain[chain.index(glyph.name) :], glyph.name))
            return self.refuse("cycle", f"glyph `{glyph.name}` draws itself: {loop}", span)
        if len(chain) > MAX_DEPTH:
            return self.refuse("limit", f"glyphs nest past the limit of {MAX_DEPTH}", span)
        if glyph.name not in self.sizes and self.bounded:
            self.sizes[glyph.name] = self.measure(glyph.items, (*chain, glyph.name))
        return self.sizes.get(glyph.name, (0, 0))

    def measure(self, items: Iterable[s.Item], chain: tuple[str, ...]) -> tuple[int, int]:
        """How many blocks there are, and how deep they nest, once glyphs are written out."""
        count = depth = 0
        for item in items:
            if not isinstance(item, s.Block | s.Use):
                continue
            parts = [self.measure(item.items, chain)]
            if isinstance(item, s.Use) and item.glyph in self.glyphs:
                parts.append(self.glyph_size(self.glyphs[item.glyph], chain, item.span))
            count += 1 + sum(size for size, _ in parts)
            depth = max(depth, 1 + max(levels for _, levels in parts))
            if count > MAX_BLOCKS:
                return self.refuse(
                    "limit", f"more blocks than the limit of {MAX_BLOCKS:,}", item.span
                )
            if depth > MAX_DEPTH:
                return self.refuse("limit", f"blocks nest past the limit of {MAX_DEPTH}", item.span)
        return count, depth


def is_setting(item: s.Item) -> bool:
    return isinstance(item, s.Block) and item.kind in (*catalog.SETTINGS, "style")


def is_select(item: s.Item) -> bool:
    return isinstance(item, s.Block) and item.kind == "select"


def is_drawing(item: s.Item) -> bool:
    return isinstance(item, s.Block | s.Use) and not (is_setting(item) or is_select(item))
