"""The Pygments lexer, which Pygments finds by its entry point. Nothing in vizc imports it."""

from pygments import token
from pygments.lexer import RegexLexer, bygroups

from transpile.spec.highlighting import rules

_TOKENS = {
    "block": token.Keyword,
    "choice": token.Name.Constant,
    "column": token.Name.Variable,
    "comment": token.Comment.Single,
    "constant": token.Keyword.Constant,
    "definition": token.Name.Class,
    "function": token.Name.Builtin,
    "keyword": token.Keyword.Declaration,
    "name": token.Name,
    "number": token.Number,
    "operator": token.Operator,
    "property": token.Name.Attribute,
    "punctuation": token.Punctuation,
    "space": token.Whitespace,
    "string": token.String.Double,
    "word": token.Operator.Word,
}


class VizLexer(RegexLexer):
    name = "vizc"
    aliases = ["viz", "vizc"]
    filenames = ["*.viz"]
    tokens = {
        "root": [
            *((pattern, bygroups(*map(_TOKENS.__getitem__, roles))) for pattern, roles in rules()),
            (r"\n|[^\S\n]+", token.Whitespace),
            (r".", token.Text),
        ]
    }
