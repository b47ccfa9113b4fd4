"""The record beside an approved picture: JSON with one mark a line, so that it diffs well."""

import json
import math
import re
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import groupby, islice
from typing import Any

from transpile.golden.marks import Look, Mark, as_in_format_1
from transpile.golden.store import FORMAT, FORMATS

_COLOUR = re.compile(r"#[0-9a-f]{6}(?:[0-9a-f]{2})?")


@dataclass(frozen=True)
class Record:
    """`source` is any JSON that tells what was drawn from. It only explains changes."""

    versions: dict[str, str]
    marks: list[Mark]
    source: dict[str, Any] = field(default_factory=dict)
    format: int = FORMAT

    def comparable(self, marks: list[Mark]) -> list[Mark]:
        """Marks that were just drawn, with only what this record could hold."""
        return as_in_format_1(marks) if self.format == 1 else marks


def dump_record(record: Record) -> bytes:
    """Marks that look alike share a group. Each is [text or owner, box, length, landmarks].

    `order` tells how they are painted: so many of this group, then so many of that.
    """
    groups = defaultdict(list)
    heads = []
    for mark in record.marks:
        clip = {"clip": list(map(_short, mark.window))} if mark.window else {}
        heads.append(
            head := _json({"kind": mark.kind, "noun": mark.noun, "look": mark.look} | clip)
        )
        outline = [_short(mark.length), list(map(_short, mark.landmarks))] if mark.landmarks else []
        groups[head].append(_json([mark.text or mark.owner, list(map(_short, mark.box)), *outline]))
    blocks = [
        f'{head[:-1]},"each":[\n ' + ",\n ".join(each) + "]}" for head, each in groups.items()
    ]
    spread = json.dumps(record.source, ensure_ascii=False, indent=0, separators=(",", ":"))
    source = f'"source":{spread},\n' if record.source else ""
    numbers = {head: number for number, head in enumerate(groups)}
    order = [[numbers[head], len(list(run))] for head, run in groupby(heads)]
    head = f'{{"format":{FORMAT},"versions":{_json(record.versions)},\n{source}"marks":[\n'
    text = head + ",\n".join(blocks) + f'\n],\n"order":{_json(order)}}}\n'
    return text.encode("utf-8", "replace")


def _json(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"))


def _short(number: float) -> float:
    return int(number) if number.is_integer() else number


def load_record(content: bytes) -> Record:
    """Raises ValueError if it is not one."""
    try:
        document = json.loads(content)
        groups = [[_mark(group, *item) for item in group["each"]] for group in document["marks"]]
        found = document.get("format", 1)
        if found not in FORMATS:
            raise ValueError(found)
        order = document["order"] if found > 1 else enumerate(map(len, groups))
        queues = list(map(iter, groups))
        marks = [mark for number, count in order for mark in islice(queues[number], count)]
        if len(marks) != sum(map(len, groups)):
            raise ValueError(order)
        return Record(dict(document["versions"]), marks, dict(document.get("source", {})), found)
    except (ValueError, TypeError, LookupError, AttributeError) as failure:
        raise ValueError("it is not a record of marks, or it is damaged") from failure


def _mark(group: Any, name: str, box: Any, length: float = 0, landmarks: Any = ()) -> Mark:
    box, landmarks = tuple(map(float, box)), tuple(map(float, landmarks))
    if len(box) != 4 or len(landmarks) % 2 or not all(map(math.isfinite, box)):
        raise ValueError(box)
    text, owner = (str(name), "") if group["kind"] == "label" else ("", str(name))
    look = _look(group["look"])
    window = tuple(map(float, group["clip"])) if "clip" in group else None
    if window is not None and len(window) != 4:
        raise ValueError(window)
    outline = float(length), landmarks
    return Mark(group["kind"], box, look, text, *outline, group["noun"], owner, window=window)


def _look(stored: Any) -> Look:
    if not all(_COLOUR.fullmatch(stored[name]) for name in stored.keys() & {"fill", "stroke"}):
        raise ValueError(stored)
    sizes = ("font size", "stroke width")
    return {name: float(value) if name in sizes else str(value) for name, value in stored.items()}
