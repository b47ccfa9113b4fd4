"""Makers of wrong and strange input. Each takes a `random.Random` and gives the text of a spec."""

import base64
import json
import re
from functools import cache
from pathlib import Path

from tests.support.mutation import mutated
from transpile.spec import catalog, functions
from transpile.spec.spelling import spell_text

GALLERY = Path(__file__).parents[2] / "golden"
FOLDER = GALLERY / "charts"
"""Where the paths of these specs start."""

# The valid documents to damage, for each name in `frontends.dialects.DIALECTS`.
DOCUMENTS = {"GDSL": "gdsl/*.json", "ReVis": "revis/*.json", "Vega-Lite": "vega*lite/*.json"}

_ROWS = """data rows: [
  {k: "a", n: 1, v: -2.5, at: date("2024-01-31"), on: true},
  {k: "b", n: 3, v: none, at: date("2024-03-01"), on: false},
  {k: none, n: 0, v: 1e9, at: none, on: true}]"""
_NUMBERS = [
    "0",
    "1",
    "-1",
    "2",
    "3",
    "0.5",
    "7",
    "40",
    "360",
    "1e-9",
    "1e-320",
    "1e9",
    "1e18",
    "1e308",
    "-1e308",
    "50%",
    "0%",
    "-20%",
]
_TEXTS = ("", " ", "a", "red", "#12", "%", "%Y", ".2f", "999999d", "2024-02-30", "\n", "\0", "é😀")
_VALUES = {
    "number": [*_NUMBERS, *["n", "v", "sum(n)", "none"] * 3],
    "text": [*map(spell_text, _TEXTS), "k", "k", "k"],
    "date": ["at", 'date("0001-01-01")', 'date("9999-12-31")', "date(1e18)"],
    "bool": ["on", "true", "false", "n > 1", "at < at", 'k in ["a"]'],
    "list": ["[]", "[0, 0]", "[1, 2]", "[2, 1, 0]", '["a", "b"]', "[none, 1]", "[-1e308, 1e308]"],
}
_KINDS = {"length": "number", "ordered": "number", "test": "bool", "color": "text"}
_FUNCTIONS = [*functions.FUNCTIONS.values(), *functions.AGGREGATES.values()]
_TOKEN = re.compile(r'"(?:[^"\\\n]|\\.)*"|[\d.]+%?|\w+|\s+|.')


def chart(body):
    return f"chart {{\n{_ROWS}\n{body}\n}}"


def _damaged(text, chance, others=()):
    """Most changes put a like token in a token's place, so that they get past the parser."""
    tokens = _TOKEN.findall(text)
    for _ in range(chance.randint(1, 3)):
        at = chance.choice([i for i, token in enumerate(tokens) if token.strip()] or [0])
        first = tokens[at][:1]
        if chance.random() < 0.2:
            choices = ["", tokens[at] * 2, *tokens, *'{}()[]:~,.|;`"“\\\0']
        elif first.isdigit():
            choices = _NUMBERS
        elif first == '"':
            choices = _VALUES["text"]
        else:
            words = [*tokens, *others]
            choices = [word for word in words if word[:1].isalpha() == first.isalpha()]
        tokens[at] = chance.choice(choices)
    return "".join(tokens)


@cache
def _files(pattern):
    return [file.read_text(encoding="utf-8") for file in sorted(GALLERY.glob(pattern))]


def damaged_spec(chance):
    text, other = (re.sub("//.*", "", chance.choice(_files("*/*.viz"))) for _ in range(2))
    if chance.random() < 0.6:
        return _damaged(text, chance, _TOKEN.findall(other))
    lines = text.split("\n")
    donors = [line for line in (*lines, *other.split("\n")) if line.count("{") == line.count("}")]
    lines.insert(chance.randrange(len(lines)), chance.choice(donors))
    return "\n".join(lines)


def _value(chance, kind, depth):
    kind = _KINDS.get(kind, kind)
    if kind not in _VALUES or chance.random() < 0.05:
        kind = chance.choice(list(_VALUES))
    if depth <= 0 or chance.random() < 0.4:
        return chance.choice(_VALUES[kind])
    if kind == "number" and chance.random() < 0.4:
        left, right = (_value(chance, kind, depth - 1) for _ in range(2))
        return f"({left} {chance.choice('+-*/')} {right})"
    return _call(chance, chance.choice(_FUNCTIONS), depth)


def _call(chance, function, depth):
    kinds = [p.rstrip("?") for p in function.parameters if "?" not in p or chance.random() < 0.5]
    return f"{function.name}({', '.join(_value(chance, kind, depth - 1) for kind in kinds)})"


def strange_expression(chance):
    channel = chance.choice(["text:", "text:", "x ~", "fill ~", "tooltip:"])
    value = _call(chance, chance.choice(_FUNCTIONS), 3)
    return chart(f"text {{ {'' if channel == 'text:' else 'text: k;'} {channel} {value} }}")


def _properties(chance, block, most):
    lines = []
    for known in chance.sample(list(block.properties.values()), min(most, len(block.properties))):
        value = chance.choice(known.keywords) if known.keywords else _value(chance, known.kind, 0)
        if known.kind == "layout":
            layout = chance.choice(list(catalog.LAYOUTS.values()))
            value = f"{layout.name}({', '.join(_properties(chance, layout, 1))})"
        if known.scales and chance.random() < 0.5:
            options = _properties(chance, catalog.SETTINGS["scale"], chance.randint(0, 2))
            lines.append(f"{known.name} ~ {value} {{ {'; '.join(options)} }}")
        else:
            lines.append(f"{known.name}: {value}")
    return lines


def strange_block(chance):
    """A sound mark in a sound container, with a few properties from the catalog on one of them."""
    mark = chance.choice(["rect", "circle", "symbol", "line", "area", "rule", "text", "polygon"])
    outer = chance.choice(["group", "frame", "each k", "repeat n", "repeat 2.5"])
    guide = chance.choice(["scale x", "scale y", "scale fill", "axis x", "axis y", "legend fill"])
    extra = dict.fromkeys([mark, outer, guide, "chart"], "")
    name = chance.choice(list(extra))
    block = catalog.BLOCKS[name.split()[0]]
    extra[name] = "; ".join(_properties(chance, block, chance.randint(1, 2)))
    base = {"x": f"~ {chance.choice(['k', 'n', 'v', 'at'])}", "y": "~ n", "fill": "~ k"}
    base |= {"text": ": k"} if mark == "text" else {}
    own = [key + rest for key, rest in base.items() if not re.search(rf"\b{key}\b", extra[mark])]
    inside = f"{mark} {{ {'; '.join(own)}; {extra[mark]} }}"
    return chart(
        f"{extra['chart']}\n{guide} {{ {extra[guide]} }}\n{outer} {{ {extra[outer]}\n{inside} }}"
    )


def _path(chance):
    counts = {"M": 2, "L": 2, "H": 1, "V": 1, "C": 6, "S": 4, "Q": 4, "T": 2, "A": 7, "Z": 0}
    numbers = [
        *[
            "0",
            "0",
            "0",
            "1",
            "1",
            "1",
            "5",
            "-5",
            ".5.5",
            "1e-320",
            "1e308",
            "1e999",
            "1e",
            "-",
            "10",
        ]
    ]
    words = []
    for command in ["M", *chance.choices(list(counts), k=chance.randint(0, 5))]:
        count = counts[command] + (chance.random() < 0.05) * chance.choice([-1, 1])
        pool = numbers if chance.random() < 0.3 else numbers[:8]
        words += [chance.choice([command, command.lower()]), *chance.choices(pool, k=count)]
    return chance.choice([" ", ","]).join(words)


def strange_outline(chance):
    size = chance.choice(["", "width: 20", "height ~ n", "scale: v"])
    return chart(f'group {{ layout: stack; path {{ d: "{_path(chance)}"; {size} }} }}')


def damaged_artwork(chance):
    markup = chance.choice(_files("art/*.svg"))
    values = list(re.finditer(r'(?<==")[^"]*(?=")', markup))
    old = chance.choice(values)
    odd = [*_NUMBERS, "", "nan", "inf", "1em", "scale(0)", "matrix(1)", "0 0 0 0", "rgb(", "#1"]
    new = chance.choice([_path(chance), chance.choice(odd), chance.choice(values)[0]])
    content = base64.b64encode((markup[: old.start()] + new + markup[old.end() :]).encode())
    return chart(f'image {{ src: "data:image/svg+xml;base64,{content.decode()}"; width: 30 }}')


def strange_file_name(chance):
    parts = ["..", ".", "/", "data", "bakery.csv", "\0", "\\", "é", "x" * 300, "~", "#", ".xlsx"]
    name = spell_text("".join(chance.choices(parts, k=chance.randint(0, 4))))
    return chance.choice(
        [f"import {name}\n{chart('')}", chart(f"data t: {name}"), chart(f"image {{ src: {name} }}")]
    )


def has_documents(dialect):
    return bool(_files(DOCUMENTS[dialect]))


def damaged_document(dialect, chance):
    text = chance.choice(_files(DOCUMENTS[dialect]))
    if chance.random() < 0.25:  # This reaches the expressions and paths inside strings too.
        old = chance.choice(list(re.finditer(r'(?<=": ")[^"\\]+(?=")', text)))
        return text[: old.start()] + json.dumps(_damaged(old[0], chance))[1:-1] + text[old.end() :]
    if chance.random() < 0.1:
        return _damaged(text, chance)
    return json.dumps(mutated(json.loads(text), chance))


def damaged_table(chance):
    """The bytes of a file."""
    cells = ["1", "1,5", "1.234", "(5)", "1e999", "٣", "²", "NA", "", '"', "'=", "a", "-", "$", "%"]
    cells += ["2024-02-30", "0000-01-01", "3/4/24", "2024-01-01T25:00+99:00", "9" * 400, "\0", "\r"]
    rows = [["k", "n"], *(chance.choices(cells, k=2) for _ in range(chance.randint(0, 3)))]
    if chance.random() < 0.3:
        text = json.dumps(mutated([dict(zip("kn", row, strict=True)) for row in rows], chance))
    else:
        text = "\n".join(map(chance.choice(",;\t|").join, rows))
        text = _damaged(text, chance) if chance.random() < 0.3 else text
    return text.encode(chance.choice(["utf-8", "utf-8", "utf-16", "cp1252"]), "replace")


MAKERS = (
    damaged_spec,
    strange_expression,
    strange_block,
    strange_outline,
    damaged_artwork,
    strange_file_name,
)
