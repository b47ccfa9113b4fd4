"""Seeded charts that mostly compile: any marks, in any containers, with any channels."""

import random

from transpile.spec import catalog

ROWS = """[
  {k: "a", s: "p", n: 3, m: 10, d: "2024-01-05", ok: true},
  {k: "b", s: "q", n: 1.5, m: -4, d: "2024-02-11", ok: false},
  {k: "a", s: "q", n: 2, m: none, d: "2024-04-20", ok: true},
  {k: "c", s: none, n: 4, m: 25, d: none, ok: true},
  {k: "b", s: "p", n: 0, m: 7, d: "2024-02-11", ok: false},
]"""
OTHER = '[{k: "a", to: "b", n: 2, m: 1, s: "p", d: "2024-03-01", ok: true}]'
PICTURE = (
    "data:image/svg+xml;base64,PHN2ZyB4bWxucz0iaHR0cDovL3d3dy53My5vcmcvMjAwMC9zdmciIHZpZXdCb3g9IjAg"
    "MCAxMCAyMCI+PHBhdGggZD0iTTAgMEgxMFYxMFoiLz48cGF0aCBkPSJNMCAxMEgxMFYyMFoiIGZpbGw9IiM4ODgiLz48L3N2Zz4="
)
NUMBERS = ["n", "m", "sum(n)", "mean(m)", "count()", "n * 5", "3", "20", "9 * random()", "max(n)"]
ENCODED = {
    "number": [*NUMBERS, "bin(m, step: 10)", "bin(n, count: 3)", "month(d)"],
    "text": ["k", "s", "ok", 'k + "x"', "first(s)"],
    "date": ["d", "bin(d, step: month)", "min(d)"],
}
OPTIONS = {
    "number": ["type: log", "type: symlog", "domain: [0, 9]", "type: band", "reverse: true"],
    "text": ["sort: descending", "sort: -sum(n)", "padding: 0", "type: point"],
    "date": ["reverse: true", "nice: true"],
}
LAYOUTS = ["row", "column(gap: 8)", "grid(columns: 2)", "stack(right)", "stack(up, gap: 3)", "pack"]
REQUIRED = {"text": "text: k", "path": 'd: "M0,0 L9,-9 Q20,0 9,9 Z"', "image": f'src: "{PICTURE}"'}
POSITIONS = [
    ("x", "y"),
    ("x", "y"),
    ("x", "y", "y2"),
    ("x", "x2", "y"),
    ("angle", "radius"),
    ("y",),
    (),
]


class _Writer:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.pick = self.random.choice
        self.kinds = {}

    def maybe(self, chance):
        return self.random.random() < chance

    def channel(self, info, copies):
        name = info.name
        if info.scales and self.maybe(0.6):
            kind = self.kinds.setdefault(name.removesuffix("2"), self.pick(["number", *ENCODED]))
            options = self.pick([*OPTIONS[kind], "share: none"]) if self.maybe(0.25) else ""
            return f"{name} ~ {self.pick(ENCODED[kind])} {{ {options} }}"
        if info.keywords:
            return f"{name}: {self.pick(info.keywords)}"
        values = {
            "length": [*NUMBERS, "40%", *["10 * index()", "copies()"] * copies],
            "number": ["0.5", "n / 4", "1 / count()", *["1 / copies()"] * copies],
            "color": ['"teal"', 'if(ok, "red", "tan")', "none"],
            "test": ["n > 1", 'k != "b"', "n >= mean(n)"],
            "table": ["u", "t"],
            "boolean": ["true"],
            "any": ["k", "n", "s"],
            "text": ["k", "sum(n)", '"words"'],
            "layout": [*LAYOUTS, "ring(radius: 20)"],
            "order": ["descending", "n"],
        }.get(info.kind, ["[4, 2]"] if name == "dash" else ["[k, n]"] if name == "tooltip" else [])
        return f"{name}: {self.pick(values)}" if values else ""

    def properties(self, kind, copies, first=(), most=3):
        known = catalog.BLOCKS[kind].properties
        extra = self.random.sample(
            sorted(known.keys() - {"text", "d", "src"}), self.random.randint(0, most)
        )
        names = dict.fromkeys(name for name in (*first, *extra) if name in known)
        return [self.channel(known[name], copies) for name in names]

    def block(self, name, depth, copies):
        if depth == 0 or self.maybe(0.4):
            kind = self.pick(sorted(catalog.MARKS.keys() - {"link", "note"}))
            first = [*self.pick(POSITIONS), *["fill"] * (kind != "line" and self.maybe(0.5))]
            lines = [REQUIRED.get(kind, ""), *self.properties(kind, copies, first)]
            return f"{kind} as {name} {{\n" + "\n".join(lines) + "\n}"
        head = self.pick(
            [
                "each k",
                "each s",
                "each",
                "each month(d)",
                "repeat 2",
                "repeat sum(n) / 2",
                "group",
                "frame",
                "frame",
                "combine atop",
            ]
        )
        kind = head.split()[0]
        copies = copies or kind in ("each", "repeat")
        lines = self.properties(kind, copies, ["layout"] * self.maybe(0.6), most=2)
        return (
            f"{head} as {name} {{\n" + "\n".join([*lines, self.children(depth - 1, copies)]) + "\n}"
        )

    def children(self, depth, copies):
        lines = [self.block(name, depth, copies) for name in "ab"]
        if self.maybe(0.25):
            point = self.pick(["top", "origin", "bottom_right", "vertex(left)"])
            lines.append(f"snap b.center to a.{point}")
        if self.maybe(0.1):
            lines.append("match b.width to a.height")
        if self.maybe(0.1):
            shape = self.pick(["line", "curve", "band", "band; weight: n"])
            lines.append("circle as node { key: k; x: 9 * n; y: m }")
            lines.append(f"link {{ from: u; source: node[k]; target: node[to]; shape: {shape} }}")
        return "\n".join(lines)


def random_chart(seed, depth=2):
    writer = _Writer(seed)
    head = writer.pick(["margin: [40, 110, 44, 56]", "margin: [40, 110, 44, 56]; coord: polar", ""])
    return (
        f"chart {{\n{head}\ndata t: {ROWS}\ndata u: {OTHER}\n{writer.children(depth, False)}\n}}\n"
    )
