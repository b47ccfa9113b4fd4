"""Text to tokens: decides which line breaks end an item and which words are keywords."""

import json
import math
import re

from transpile.core.diagnostics import Span, error
from transpile.frontends.viz.source import SourceText, Token

MAX_TOKENS = 600_000
MAX_CODE_TOKENS = 120_000
SMART_QUOTES = "“”„‟‘’‚‛«»"
_LETTER = rf"[^\x00-\x7f\s\ufeff\u200b{SMART_QUOTES}]"
_TOKEN = re.compile(
    rf"""(?:[^\S\n]|[\ufeff\u200b])*+(?:
      (?P<NEWLINE>\n)
    | (?P<COMMENT>//.*)
    | (?P<NUMBER>(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?%?)
    | (?P<NAME>(?:[A-Za-z0-9_]|{_LETTER})++)
    | (?P<STRING>"(?:[^"\\\n]|\\.)*+")
    | (?P<QUOTED>`(?:[^`\\\n]|\\.)*+`)
    | (?P<COMPARE>[=!<>]=|[<>])
    | (?P<BAD>/\*|\|\||&&|\*\*|["`].*|'[^'\n]*'|\#\w*
        |[{SMART_QUOTES}](?:[^{SMART_QUOTES}"\n]*[{SMART_QUOTES}"])?)
    | (?P<SIGN>.)
    | (?P<EOF>\Z))""",
    re.VERBOSE,
)
SIGNS = {
    "(": "LPAR", ")": "RPAR", "[": "LSQB", "]": "RSQB", "{": "LBRACE", "}": "RBRACE",
    ":": "COLON", "~": "TILDE", ",": "COMMA", ".": "DOT", "|": "VBAR", ";": "SEMICOLON",
    "+": "PLUS", "-": "MINUS", "*": "STAR", "/": "SLASH",
}  # fmt: skip
CLOSERS = {"LPAR": "RPAR", "LSQB": "RSQB", "LBRACE": "RBRACE"}
_RESERVED = {"none": "NONE", "true": "BOOLEAN", "false": "BOOLEAN"}
_STATEMENTS = {
    "import": "IMPORT", "param": "PARAM", "data": "DATA", "glyph": "GLYPH",
    "snap": "CONSTRAINT", "match": "CONSTRAINT",
}  # fmt: skip
_OPERATORS = {"and": "AND", "or": "OR", "in": "IN"}
_TAKE_EXPRESSIONS = {"each", "repeat", "chart"}
_NAMES = {"NAME", "QUOTED"}
_ATOMS = {*_NAMES, "NUMBER", "STRING", "BOOLEAN", "NONE"}
_OPERAND_ENDS = {*_ATOMS, "RPAR", "RSQB"}
_OPERAND_STARTS = {*_ATOMS, "LPAR", "LSQB", "MINUS", "PLUS"}
_NAME_ESCAPES = {"n": "\n", "r": "\r", "`": "`", "\\": "\\"}


def check_length(text: str, span: Span) -> None:
    """Counting tokens is much quicker than parsing them, so a refusal comes at once."""
    if len(text) <= MAX_CODE_TOKENS:
        return
    code = open_braces = 0  # Those of a row: `{` after `[` or `,`.
    before = ""
    for count, match in enumerate(_TOKEN.finditer(text.replace("\r", "\n"))):
        sign = match["SIGN"]
        if sign == "{" and (open_braces or before in ("[", ",")):
            open_braces += 1
        elif open_braces:
            open_braces -= sign == "}"
        elif match.lastgroup in ("NEWLINE", "COMMENT"):
            sign = before
        elif (sign, before) != (",", "}"):
            code += 1
        before = sign
        if code > MAX_CODE_TOKENS:
            limit = f"{MAX_CODE_TOKENS:,} words and signs besides rows; draw from a table instead"
        elif count >= MAX_TOKENS:
            limit = f"{MAX_TOKENS:,} words and signs; put its rows in a file"
        else:
            continue
        raise error("limit", f"the spec is longer than the limit of {limit}", span)


def scan(source: SourceText) -> None:
    """Fill `source.tokens` and `source.comments`. What cannot be read becomes a BAD token."""
    _Scanner(source).run()
    tokens = source.tokens
    for token in tokens:
        if token.type == "NAME":
            starts_item = token.item == token.first and source.origin is None
            token.type = (_leading_word if starts_item else _inner_word)(tokens, token)


class _Scanner:
    def __init__(self, source: SourceText) -> None:
        self.source = source
        self.tokens = source.tokens
        self.brackets = 0  # Open brackets within the current item: line breaks there don't count.
        self.outer: list[int] = []
        self.item: int | None = None
        self.breaks = 0
        self.line_end = 0
        self.waiting: list[str] = []

    def run(self) -> None:
        for match in _TOKEN.finditer(self.source.text):
            kind = match.lastgroup or ""
            text, start = match[kind], match.start(kind)
            if kind == "NEWLINE":
                self.breaks += 1
                if self.breaks == 2:
                    self.waiting.append("")
            elif kind == "COMMENT":
                self._comment(text.rstrip())
            else:
                self._token(SIGNS.get(text, "BAD") if kind == "SIGN" else kind, text, start)
            if kind == "EOF":
                return

    def _comment(self, text: str) -> None:
        last = len(self.tokens) - 1
        while last > 0 and self.tokens[last].type in ("COMMA", "END"):
            last -= 1
        opens_list = last >= 0 and self.brackets and self.tokens[last].type in CLOSERS
        if self.breaks or last < 0 or opens_list:
            self.waiting.append(text)
        else:
            self.source.comments.add(last, text, after=True)
        self.breaks = 0

    def _token(self, kind: str, text: str, start: int) -> None:
        broken = self.breaks > 0 or "\n" in self.source.text[self.line_end : start]
        if broken and self._break_counts(kind):
            self._end("\n", self.line_end)
        if kind == "EOF" or (not self.brackets and kind in ("SEMICOLON", "RBRACE")):
            self._end(text, self.line_end if kind == "EOF" else start)
        self.breaks, self.line_end = 0, start + len(text)
        if kind == "SEMICOLON" and not self.brackets:
            return
        for comment in self.waiting:
            self.source.comments.add(len(self.tokens), comment)
        self.waiting.clear()
        if kind == "RBRACE" and not self.brackets and self.outer:
            self.item = self.outer.pop()
        item = self._add(kind, text, start).item
        if kind == "LBRACE" and not self.brackets and self.source.origin is None:
            self.outer.append(item)
            self.item = None
        elif kind in CLOSERS:
            self.brackets += 1
        elif kind in ("RPAR", "RSQB", "RBRACE") and self.brackets:
            self.brackets -= 1

    def _break_counts(self, kind: str) -> bool:
        if self.brackets or self.source.origin is not None or kind in ("VBAR", "LBRACE"):
            return False
        return bool(self.tokens) and self.tokens[-1].type != "VBAR"

    def _end(self, text: str, start: int) -> None:
        if self.item is not None:
            self._add("END", text, start)
            self.item = None

    def _add(self, kind: str, text: str, start: int) -> Token:
        number = len(self.tokens)
        if self.item is None:
            self.item = number
        try:
            kind, value = _read(kind, text)
        except ValueError:
            kind, value = "BAD", text
        end = start + len(text)
        token = Token(self.source, value, number, number, 0, kind, text, start, end, self.item)
        self.tokens.append(token)
        return token


def _read(kind: str, text: str) -> tuple[str, str | float]:
    if kind == "NAME":
        return _RESERVED.get(text, "NAME" if text.isidentifier() else "BAD"), text
    if kind == "NUMBER":
        number = float(text.removesuffix("%"))
        return (kind, number) if math.isfinite(number) else ("BAD", text)
    if kind == "STRING":
        value: str = json.loads(text, strict=False) if "\\" in text else text[1:-1]
        value.encode()  # Refuses half of a surrogate pair.
        return kind, value
    if kind == "QUOTED":
        return kind, re.sub(r"\\(.)", lambda m: _NAME_ESCAPES.get(m[1], m[0]), text[1:-1])
    return kind, text


def _leading_word(tokens: list[Token], word: Token) -> str:
    following = tokens[word.first + 1].type
    if following in ("COLON", "TILDE"):
        return "NAME"
    if following == "LPAR" and word.text not in _TAKE_EXPRESSIONS:
        return "NAME"
    return _STATEMENTS.get(word.text, "BLOCK")


def _inner_word(tokens: list[Token], word: Token) -> str:
    before = tokens[word.first - 1].type if word.first else "END"
    following = tokens[word.first + 1]
    if before == "NOT_IN":
        return "IN"
    if before in _OPERAND_ENDS:
        if word.text == "not" and following.text == "in":
            return "NOT_IN"
        return {**_OPERATORS, "as": "AS", "to": "TO"}.get(word.text, "NAME")
    if word.text == "as" and before == "BLOCK" and following.type in _NAMES:
        return "AS" if tokens[word.first + 2].type in ("LBRACE", "END") else "NAME"
    names_follow = before in ("DOT", "AS", "TO", "CONSTRAINT", "GLYPH", "PARAM", "DATA")
    if word.text == "not" and following.type in _OPERAND_STARTS and not names_follow:
        return "NOT"
    return "NAME"
