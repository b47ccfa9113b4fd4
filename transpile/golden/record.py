"""The record beside an approved picture: JSON with one mark a line, so that it diffs well."""

import json
import math
import re
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

from transpile.golden.marks import Look, Mark

_COLOUR = re.compile(r"#[0-9a-f]{6}(?:[0-9a-f]{2})?")


@dataclass(frozen=True)
class Record:
    """`source` is any JSON that tells what was drawn from. It only explains changes."""

    versions: dict[str, str]
    marks: list[Mark]
    source: dict[str, Any] = field(default_factory=dict)


def dump_record(record: Record) -> bytes:
    """Marks that look alike share a group. Each is [text or owner, box, length, landmarks]."""
    groups = defaultdict(list)
    for mark in record.marks:
        head = _json({"kind": mark.kind, "noun": mark.noun, "look": mark.look})
        outline = [_short(mark.length), list(map(_short, mark.landmarks))] if mark.landmarks else []
        groups[head].append(_json([mark.text or mark.owner, list(map(_short, mark.box)), *outline]))
    blocks = [
        f'{head[:-1]},"each":[\n ' + ",\n ".join(each) + "]}" for head, each in groups.items()
    ]
    spread = json.dumps(record.source, ensure_ascii=False, indent=0, separators=(",", ":"))
    source = f'"source":{spread},\n' if record.source else ""
    head = f'{{"versions":{_json(record.versions)},\n{source}"marks":[\n'
    text = head + ",\n".join(blocks) + "\n]}\n"
    return text.encode("utf-8", "replace")


def _json(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"))


def _short(number: float) -> float:
    return int(number) if number.is_integer() else number


def load_record(content: bytes) -> Record:
    """Raises ValueError if it is not one."""
    try:
        document = json.loads(content)
        marks = [_mark(group, *item) for group in document["marks"] for item in group["each"]]
        return Record(dict(document["versions"]), marks, dict(document.get("source", {})))
    except (ValueError, TypeError, KeyError, AttributeError) as failure:
        raise ValueError("it is not a record of marks, or it is damaged") from failure


def _mark(group: Any, name: str, box: Any, length: float = 0, landmarks: Any = ()) -> Mark:
    box, landmarks = tuple(map(float, box)), tuple(map(float, landmarks))
    if len(box) != 4 or len(landmarks) % 2 or not all(map(math.isfinite, box)):
        raise ValueError(box)
    text, owner = (str(name), "") if group["kind"] == "label" else ("", str(name))
    look = _look(group["look"])
    return Mark(group["kind"], box, look, text, float(length), landmarks, group["noun"], owner)


def _look(stored: Any) -> Look:
    if not all(_COLOUR.fullmatch(stored[name]) for name in stored.keys() & {"fill", "stroke"}):
        raise ValueError(stored)
    sizes = ("font size", "stroke width")
    return {name: float(value) if name in sizes else str(value) for name, value in stored.items()}
