"""How `.viz` is coloured: one list of rules for the Pygments lexer and the TextMate grammar.

The patterns work within a line, and mean the same to Python and to Oniguruma.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from transpile.spec import catalog
from transpile.spec.functions import FUNCTIONS, STEPS
from transpile.spec.spelling import RESERVED
from transpile.spec.statements import STATEMENTS

Rule = tuple[str, tuple[str, ...]]
"""A pattern, and the role of each of its groups. The first rule that matches wins."""

_NAME = r"[^\W\d]\w*"
_QUOTED = r"`(?:[^`\\\n]|\\.)*`"
_START = r"(?:^|(?<=[{;]))([ \t]*)"
_GAP = r"([ \t]*)"


def _one_of(words: Iterable[str]) -> str:
    return rf"({'|'.join(sorted(set(words)))})\b"


def _properties() -> Iterator[catalog.PropertyInfo]:
    families = (catalog.BLOCKS, catalog.STYLES, catalog.LAYOUTS)
    for block in (*(b for family in families for b in family.values()), catalog.SNAP):
        yield from block.properties.values()


def _keyword_rules() -> Iterator[Rule]:
    """A keyword is one only after its own property: elsewhere `left` may be a column."""
    keywords: dict[str, set[str]] = defaultdict(set, layout=set(catalog.LAYOUTS))
    for info in _properties():
        keywords[info.name].update(info.keywords)
    for name, words in sorted(keywords.items()):
        if words - RESERVED:
            roles = ("property", "space", "operator", "space", "choice")
            yield rf"({name}){_GAP}(:){_GAP}{_one_of(words - RESERVED)}", roles


def rules() -> list[Rule]:
    naming = ("data", "glyph", "param", "theme")
    blocks = _one_of([*catalog.BLOCKS, "style"])
    opens = r"(?=[ \t]*(?:\{|//|$)|[ \t]+[^\s:~,)\]]|(?<=each)\(|(?<=repeat)\()"
    return [
        (r"(//.*)", ("comment",)),
        (
            rf"{_START}{_one_of(naming)}([ \t]+)({_NAME}|{_QUOTED})",
            ("space", "keyword", "space", "definition"),
        ),
        (rf"{_START}{blocks}{opens}", ("space", "block")),
        (
            rf'{_START}{_one_of(STATEMENTS.keys() - {"style"})}(?=[ \t]+[\w"`])',
            ("space", "keyword"),
        ),
        (r'("(?:[^"\\\n]|\\.)*"?)', ("string",)),
        (rf"({_QUOTED})", ("column",)),
        (r"((?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?%?)", ("number",)),
        (rf"(\|){_GAP}{_one_of(STEPS)}", ("operator", "space", "function")),
        *_keyword_rules(),
        (rf"{_one_of(info.name for info in _properties())}(?=[ \t]*[:~])", ("property",)),
        (rf"{_one_of(FUNCTIONS)}(?=\()", ("function",)),
        (_one_of(RESERVED), ("constant",)),
        (rf'{_one_of(("and", "or", "not", "in", "as", "to"))}(?=[ \t]+[-\w"`(\[]|\(|$)', ("word",)),
        (rf"({_NAME})", ("name",)),
        (r"([=!<>]=|[-+*/<>~:|])", ("operator",)),
        (r"([{}()\[\],;.])", ("punctuation",)),
    ]
