"""Writes the TextMate grammar from the compiler's own tables: python docs/make_grammar.py"""

import json
from pathlib import Path

from transpile.spec.highlighting import rules

FILE = Path(__file__).parent.parent / "grammars" / "viz.tmLanguage.json"
SCOPES = {
    "block": "keyword.control",
    "choice": "support.constant.property-value",
    "column": "variable.other.quoted",
    "comment": "comment.line.double-slash",
    "constant": "constant.language",
    "definition": "entity.name.type",
    "function": "support.function",
    "keyword": "storage.type",
    "name": "meta.name",
    "number": "constant.numeric",
    "operator": "keyword.operator",
    "property": "entity.other.attribute-name",
    "punctuation": "punctuation",
    "string": "string.quoted.double",
    "word": "keyword.operator.wordlike",
}


def grammar() -> str:
    patterns = [
        {
            "match": pattern,
            "captures": {
                number: {"name": f"{SCOPES[role]}.viz"}
                for number, role in enumerate(roles, 1)
                if role != "space"
            },
        }
        for pattern, roles in rules()
    ]
    head = {"comment": "Written by docs/make_grammar.py.", "name": "viz", "scopeName": "source.viz"}
    return json.dumps({**head, "fileTypes": ["viz"], "patterns": patterns}, indent=2) + "\n"


if __name__ == "__main__":
    FILE.write_text(grammar(), encoding="utf-8")
