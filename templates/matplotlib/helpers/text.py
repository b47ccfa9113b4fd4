"""Measuring and breaking text."""

import re

FULL_WIDTH = "\u1100-\u115f\u2e80-\ud7a3\uf900-\ufaff\uff01-\uff60"


def text_width(text):
    """Of the widest line in ems, estimated from DejaVu Sans's letters in tenths."""
    classes = {FULL_WIDTH + "…—": 10, "mwMW%@#+=<>−": 9, "iljI .,:;'|/": 3}
    classes |= {'tfr!()"-': 4, "A-HJ-LN-VX-ZА-Я": 7}

    def tenths(line):
        counts = (len(re.findall(f"[{among}]", line)) for among in classes)
        extra = (n * (w - 6) for n, w in zip(counts, classes.values(), strict=True))
        return 6 * len(line) + sum(extra)

    return 0.106 * max(map(tenths, text.split("\n")))


def longest_line(text):
    return max(map(len, text.split("\n")))


def count_lines(text):
    return text.count("\n") + 1


def line_at(text, number):
    return text.split("\n")[int(number)]


def wrap(text, letters):
    """Breaks at spaces, hyphens and full-width letters. A long word stays whole."""
    end = rf"(?:\s+|$|(?<=[a-z]-)|(?<=[{FULL_WIDTH}]))"
    lines = re.findall(rf"(\S.{{0,{int(letters) - 1}}}|\S+?){end}", text)
    return text if longest_line(text) <= letters else "\n".join(lines)


def abridge(text, letters):
    """Takes the middle out of longer lines."""
    head, tail = int(letters) // 2, (int(letters) - 1) // 2
    return re.sub(rf"(?m)^(.{{{head}}}).{{2,}}(.{{{tail}}})$", r"\1…\2", text)


def most_lines(labels, letters):
    return max((count_lines(wrap(label, letters)) for label in labels), default=1)


def first_from(steps, least):
    return next((step for step in steps if step >= least), steps[-1])
