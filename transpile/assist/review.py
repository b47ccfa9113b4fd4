"""The last pass: the model sees our rendering beside the picture, and names what differs."""

import io
import json
from dataclasses import dataclass
from typing import Any

from PIL import Image

from transpile import api
from transpile.assist import strict
from transpile.assist.asking import Question, Unusable, prompt
from transpile.assist.comparing import drawing
from transpile.assist.endpoint import printable
from transpile.assist.outline import Frame, OutlineNode, document, is_polar
from transpile.assist.picture import squared
from transpile.assist.structure import frame_problems, frame_schema

_MOST_FAULTS = 12


@dataclass(frozen=True)
class Fault:
    part: OutlineNode
    problem: str
    frame: Frame | None


def rendering(root: OutlineNode) -> bytes:
    code = api.compile(json.dumps(document(root)), "d3").unwrap()
    return squared(Image.open(io.BytesIO(drawing(code))))


def review_question(root: OutlineNode, pictures: tuple[bytes, bytes]) -> Question[list[Fault]]:
    parts = {part.id: part for part in root.walk() if part.copies or not part.children}
    fault = strict.record(
        container_id=strict.word(parts),
        problem=strict.TEXT,
        coordinate_system=strict.optional(frame_schema()),
    )

    def read(answer: dict[str, Any]) -> list[Fault]:
        faults: dict[OutlineNode, Fault] = {}
        for number, given in enumerate(answer["faults"]):
            part, frame = parts[given["container_id"]], given.get("coordinate_system")
            at = f"$.faults[{number}]"
            if part in faults:
                raise Unusable(f"`{part.id}` is listed twice; say all of it at once (at {at})")
            if frame and is_polar(frame) != is_polar(part.frame):
                raise Unusable(f"a box stays a box, and a ring a ring (at {at})")
            if frame and (problems := list(frame_problems(frame, at))):
                raise Unusable(*problems)
            faults[part] = Fault(part, printable(given["problem"]), frame)
        return list(faults.values())

    schema = strict.record(faults=strict.several(fault, 0, _MOST_FAULTS))
    return Question("review", prompt("review"), prompt("tree", root=root), schema, read, pictures)
