"""Syntax errors in the user's words."""

from collections.abc import Collection

from transpile.frontends.viz.scanner import CLOSERS, SIGNS, SMART_QUOTES
from transpile.frontends.viz.source import SourceText, Token

_SIGN_OF = {kind: sign for sign, kind in SIGNS.items()}
_ENDS = {"\n": "the end of the line", "": "the end of the text"}
_HINTS = {
    "=": "set a value with `:`, and compare with `==`",
    "!": "write `not`",
    "&&": "write `and`",
    "&": "write `and`",
    "||": "write `or`",
    "%": "a percentage has no space before `%`, and a remainder is `mod(a, b)`",
    "^": "write `pow(a, b)`",
    "**": "write `pow(a, b)`",
    "?": "write `if(test, a, b)`",
    "/*": "a comment starts with `//`",
    "#": "a comment starts with `//`",
}
_WORDS = {"TO": "`to`", "NONE": "`none`", "END": "a new line or `;`", "STRING": "text in quotes"}
_LISTED = ("COLON", "TILDE", "DOT", "TO", "COMMA", "LPAR", "RPAR", "RSQB", "LBRACE", "RBRACE")


def describe(token: Token) -> str:
    if token.type in ("END", "EOF") and token.text in _ENDS:
        return _ENDS[token.text]
    text = token.text if len(token.text) <= 40 else token.text[:39] + "…"
    if not text.isprintable():
        text = ascii(text)[1:-1]
    return text if token.type == "QUOTED" else f"`{text}`"


def unreadable(token: Token) -> str:
    """Why the scanner refused a token."""
    text, shown = token.text, describe(token)
    if text[0] in SMART_QUOTES:
        return f'{shown} has smart quotes, as a word processor writes them; use plain ones (")'
    if text[0] == "'":
        return f'unexpected {shown}; text goes in double quotes (")'
    if text[0] == "`":
        return "this name has no closing backtick"
    if text[0] == '"' and "\\" in text and text.endswith('"') and not text.endswith('\\"'):
        return f"{shown} has an unknown escape; write a backslash as `\\\\`"
    if text[0] == '"':
        return 'this text has no closing quote (") on its line'
    if text in _HINTS:
        return f"unexpected {shown}; {_HINTS[text]}"
    if text[0] == "#":
        return f'unexpected {shown}; a colour goes in quotes ("{text}"), a comment after `//`'
    if text[0] in "0123456789.":
        return f"the number {shown} is too large"
    return f"unexpected {shown}; text goes in quotes, and such a column's name in backticks"


def unexpected(token: Token, expected: Collection[str]) -> str:
    """Why the parser refused a token."""
    if token.type == "BAD":
        return unreadable(token)
    tokens = token.source.tokens
    head, before = tokens[token.item], tokens[token.first - 1]
    found = describe(token)
    if token is head:
        wanted = "a value" if token.source.origin else "a property or a block"
        return f"expected {wanted}, found {found}"
    if head.type == "BLOCK" and token.type == "END":
        return f"expected `:` or `~` after `{head.text}`, or a block in `{{ }}`, found {found}"
    wanted = _wanted(expected, "a value" if before.type != "BLOCK" else "`:`, `~` or `{`")
    return f"expected {wanted} after {describe(before)}, found {found}{_hint(before, token)}"


def _wanted(expected: Collection[str], value: str) -> str:
    if "NUMBER" in expected:
        return value
    if "NAME" in expected:
        return "a name"
    kinds = [kind for kind in _LISTED if kind in expected]
    if "END" in expected and "COLON" not in expected:
        return _WORDS["END"]
    kinds = kinds or [kind for kind in _WORDS if kind in expected]
    if "STAR" in expected and "LPAR" in kinds:
        kinds.remove("LPAR")
    words = [_WORDS.get(kind) or f"`{_SIGN_OF[kind]}`" for kind in kinds]
    return " or ".join(words) or "something else"


def _hint(before: Token, token: Token) -> str:
    if before.type == "NUMBER" and token.type == "NAME" and before.end == token.start:
        return "; numbers have no unit, and a name that starts with a digit goes in backticks"
    if before.type == "NAME" and token.type in ("NAME", "DOT", "NUMBER"):
        return "; a column name with spaces or signs goes in backticks"
    if token.type == "COMPARE":
        return "; join two comparisons with `and`"
    if token.type in ("NONE", "BOOLEAN"):
        return "; as a name, this word goes in backticks"
    return ""


def unbalanced(source: SourceText) -> tuple[Token, str] | None:
    """The first bracket without a partner, and what is wrong with it."""
    opened: list[Token] = []
    suspect = None
    for token in source.tokens:
        if token.type in CLOSERS:
            opened.append(token)
        elif token.type in ("RPAR", "RSQB", "RBRACE"):
            if opened and CLOSERS[opened[-1].type] == token.type:
                opener = opened.pop()
                if suspect is None and _closes_further_out(opener, token):
                    suspect = opener
            elif opened and (opened[-1].type != "LBRACE" or _awaited(token, opened)):
                return opened[-1], _not_closed(opened[-1], f" before {describe(token)}")
            else:
                return token, f"unexpected {describe(token)}: there is nothing for it to close"
    if not opened:
        return None
    opener = suspect if suspect and opened[-1].type == "LBRACE" else opened[-1]
    return opener, _not_closed(opener, "")


def _awaited(closer: Token, opened: list[Token]) -> bool:
    return any(CLOSERS[opener.type] == closer.type for opener in opened)


def _not_closed(opener: Token, where: str) -> str:
    return f"this `{opener.text}` is not closed; expected `{_SIGN_OF[CLOSERS[opener.type]]}`{where}"


def _closes_further_out(opener: Token, closer: Token) -> bool:
    """Whether indentation says that the closer was meant for an outer block."""
    source = opener.source
    first, last = (source.lines[source.line_of(token.start) - 1] for token in (opener, closer))
    return opener.type == "LBRACE" and first is not last and _indent(last) < _indent(first)


def _indent(line: str) -> int:
    return len(line[:200]) - len(line[:200].lstrip())
