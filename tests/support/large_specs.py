"""Specs that grow in one direction each, and specs and tables that pass one limit each."""

import zipfile

ROWS = 'data rows: [{k: "a", v: 1}, {k: "b", v: 2}]'


def chart(body, before="", data=ROWS):
    return f"{before}\nchart {{\n{data}\n{body}\n}}"


def lines(template, count):
    return "\n".join(template.format(i=i, next=i + 1) for i in range(count))


def nested(opening, count, inner="circle { r: v }"):
    return chart(f"{opening}\n" * count + inner + "\n}" * count)


def params(first, step, count):
    chain = lines("param p{next}: " + step, count)
    return chart(f"group {{\nparam p0: {first}\n{chain}\ncircle {{ r: p{count} }}\n}}")


def glyphs(body, count, first="circle { r: a }"):
    chain = lines("glyph g{next}(a: 1) {{ " + body + " }}", count)
    return chart(f"g{count}(a: v)", f"glyph g0(a: 1) {{ {first} }}\n{chain}")


def snaps(count, mark, rule="snap b{next}.left to b{i}.right"):
    return chart(f"{lines(mark, count + 1)}\n{lines(rule, count)}")


def pipeline(step, count):
    steps = lines("| " + step, count)
    return chart("circle { from: out; r: v }", data=f"{ROWS}\ndata out: rows\n{steps}")


def tables(step, count):
    chain = lines("data t{next}: t{i} | " + step, count)
    data = f"{ROWS}\ndata t0: rows\n{chain}"
    return chart(f"circle {{ from: t{count}; r: v }}", data=data)


def calls(opening, closing, count, channel="r", inner="v"):
    return chart(f"text {{ text: 1; {channel}: {opening * count}{inner}{closing * count} }}")


GROWING = {
    "doubling params": lambda n: params("v", "p{i} * p{i}", n),
    "doubling constants": lambda n: params("1", "p{i} * p{i}", n),
    "doubling text": lambda n: params('"ab"', "p{i} + p{i}", n).replace(
        "circle { r", "text { text"
    ),
    "doubling mistakes": lambda n: params("nothing", "p{i} * p{i}", n),
    "chained params": lambda n: params("v", "sqrt(p{i})", n),
    "doubling arguments": lambda n: glyphs("g{i}(a: a * a)", n),
    "doubling glyphs": lambda n: glyphs("g{i}(a: a); g{i}(a: a)", n),
    "snapped boxes": lambda n: snaps(n, "rect as b{i} {{ width: sum(v); height: max(v) }}"),
    "snapped backwards": lambda n: snaps(
        n, "rect as b{i} {{ width: 4; height: 4 }}", "snap b{i}.left to b{next}.right"
    ),
    "snapped and turned": lambda n: snaps(
        n, "rect as b{i} {{ width: sum(v); height: 4; rotate: max(v) + {i} }}"
    ),
    "matched circles": lambda n: snaps(
        n, "circle as b{i} {{ r: sum(v) + {i} }}", "match b{next}.width to b{i}.width"
    ),
    "turned groups": lambda n: nested("group { rotate: sum(v); x: max(v)", n),
    "turned stacks": lambda n: nested(
        "group { layout: stack; rotate: sum(v); rect { width: max(v); height: 3 }", n
    ),
    "nested packs": lambda n: nested("group { layout: pack; circle { r: 3 }", n),
    "nested copies": lambda n: nested("each k { layout: stack", n),
    "nested repeats": lambda n: nested("repeat 10 {", n),
    "nested frames": lambda n: nested(
        "frame { x: 1%; y: 1%; width: 98%", n, "rect { x ~ k; y ~ v }"
    ),
    "nested cells": lambda n: nested("each k { layout: grid", n, "rect { x ~ k; y ~ v }"),
    "nested composites": lambda n: nested("combine xor { circle { r: 9 }", n),
    "many marks": lambda n: chart(lines("circle {{ x ~ k; y ~ v + {i} }}", n)),
    "many stacked": lambda n: chart(
        "group { layout: stack\n" + lines("circle {{ r: sum(v) + {i} }}", n) + "\n}"
    ),
    "many frames": lambda n: chart(lines("frame {{ rect {{ x ~ k; y ~ v + {i} }} }}", n)),
    "many mistakes": lambda n: chart(lines("circle {{ r: nothing{i} }}", n)),
    "many properties": lambda n: chart("circle {\n" + lines("wrong{i}: 1", n) + "\n}"),
    "many params": lambda n: chart(lines("param p{i}: {i}", n) + "\ncircle { r: p0 }"),
    "derivations": lambda n: pipeline("derive(v: v + {i})", n),
    "filters": lambda n: pipeline("where(v > -{i})", n),
    "chained tables": lambda n: tables("derive(v: v / sum(v))", n),
    "long sums": lambda n: chart(f"circle {{ r: v{' + v' * n} }}"),
    "long lists": lambda n: chart(f"circle {{ r: [{'v, ' * n}v][v] }}"),
    "nested calls": lambda n: calls("sqrt(", ")", n, "x"),
    "nested choices": lambda n: calls("if(v > 1, v, 1 + ", ")", n, "x"),
    "nested clamps": lambda n: calls("clamp(v, 1, 1 + ", ")", n, "x"),
    "nested divisions": lambda n: calls("v / (1 + ", ")", n, "x"),
    "nested roundings": lambda n: calls("round(", ", v)", n, "x"),
}


def _sparse(file, size):
    with file.open("wb") as opened:
        opened.truncate(size)


def _packed(file):
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
        book.writestr("xl/worksheets/sheet1.xml", bytes(101_000_000))


# What to write to `table`, and the words of the limit that it passes.
LARGE_TABLES = {
    "bytes": (lambda file: _sparse(file, 100_000_001), "100 MB"),
    "rows": (
        lambda file: file.write_text("k,v\n" + f"{'a' * 40},1\n" * 2_000_001),
        "2,000,000 rows",
    ),
    "columns": (lambda file: file.write_text("k,v" + ",c" * 10_000), "10,000 columns"),
    "cells": (
        lambda file: file.write_text(("k,v" + ",12" * 99 + "\n") * 200_001),
        "20,000,000 cells",
    ),
    "JSON rows": (lambda file: file.write_text('{"k": "a"}\n' * 2_000_002), "2,000,000 rows"),
    "JSON depth": (lambda file: file.write_text("[" * 100_000), "nested"),
    "unpacked bytes": (_packed, "100 MB"),
}
OVER_TABLE = chart("circle { x ~ k; y ~ v }", data='data rows: "table"')

# Each is made when it is needed, and passes the limit with these words.
LARGE_SPECS = {
    "bytes": (lambda: " " * 10_000_001 + chart(""), "10 MB"),
    "rows": (lambda: chart("", data="data t: [" + "{a: 1}, " * 100_001 + "]"), "600,000 words"),
    "words": (lambda: GROWING["many marks"](20_000), "120,000 words"),
    "blocks": (lambda: GROWING["many marks"](5_001), "blocks than the limit of 5,000"),
    "params": (lambda: GROWING["many params"](1_001), "params than the limit of 1,000"),
    "steps": (lambda: GROWING["filters"](501), "steps than the limit of 500"),
    "snaps": (lambda: GROWING["matched circles"](1_001), "matches than the limit of 1,000"),
    "nested blocks": (lambda: GROWING["nested copies"](41), "limit of 40"),
    "nested calls": (lambda: GROWING["nested calls"](129), "128 levels"),
    "nested JSON": (lambda: "[" * 100_000 + "{", "nested"),
    "doubling glyphs": (lambda: GROWING["doubling glyphs"](30), "blocks than the limit of 5,000"),
    "doubling params": (lambda: GROWING["doubling params"](60), "10,000 terms"),
    "doubling arguments": (lambda: GROWING["doubling arguments"](30), "10,000 terms"),
    "copies": (lambda: GROWING["nested repeats"](9), "1,000,000 shapes"),
    "copies from rows": (lambda: chart("repeat sum(v) * 1e9 { circle {} }"), "1,000,000"),
    "pixels": (lambda: chart("size: [16001, 9]"), "16,000 pixels"),
    "ticks": (lambda: chart("axis x { ticks: 1e9 }; circle { x ~ v }"), "1,000"),
    "path": (lambda: chart('path { d: "M0,0' + "L1,1" * 300_001 + '" }'), "20,000 segments"),
}
