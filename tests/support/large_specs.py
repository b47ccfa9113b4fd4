"""Specs that grow in one direction each: a function of a size, to the text of the spec."""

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
