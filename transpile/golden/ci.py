"""Outcomes in the forms that CI services read."""

import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from transpile.core.logtext import inert, inert_lines
from transpile.golden.outcome import Outcome
from transpile.golden.overview import by_chart

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def junit_xml(outcomes: Sequence[Outcome]) -> str:
    errors = sum(outcome.status == "error" for outcome in outcomes)
    totals = {
        "name": "vizc golden",
        "tests": str(len(outcomes)),
        "failures": str(sum(outcome.failed for outcome in outcomes) - errors),
        "errors": str(errors),
        "time": f"{sum(outcome.seconds for outcome in outcomes):.3f}",
    }
    root = Element("testsuites", totals)
    suite = SubElement(root, "testsuite", totals)
    for outcome in outcomes:
        file, seconds = outcome.spec.as_posix(), f"{outcome.seconds:.3f}"
        case = SubElement(
            suite, "testcase", classname=file, name=outcome.check, file=file, time=seconds
        )
        if outcome.status == "skipped-unchanged":
            SubElement(case, "skipped", message=outcome.status)
        if outcome.failed:
            tag = "error" if outcome.status == "error" else "failure"
            fault = SubElement(case, tag, type=outcome.status, message=outcome.lead)
            fault.text = str(outcome)
    indent(root)
    return _NOT_XML.sub("\ufffd", tostring(root, "unicode", xml_declaration=True)) + "\n"


def github_annotations(outcomes: Sequence[Outcome], orphans: Sequence[Path]) -> Iterator[str]:
    """One for each thing found, however many targets found it."""
    for outcome in (topic.merged for topics in by_chart(outcomes) for topic in topics):
        title = f"vizc golden: {outcome.check} {outcome.status}"
        for found in outcome.errors:
            yield _annotation("error", Path(found.span.file), found.span.line, title, found.message)
        if outcome.failed and not outcome.errors:
            line = next((cause.line for cause in outcome.causes if cause.line), 1)
            yield _annotation("error", outcome.spec, line, title, "\n".join(outcome.details))
    for file in orphans:
        yield _annotation("warning", file, 1, "vizc golden: orphan", "its spec is gone; delete it")


def _annotation(level: str, file: Path, line: int, title: str, message: str) -> str:
    workspace, place = Path(os.environ.get("GITHUB_WORKSPACE", "")).resolve(), file.resolve()
    file = place.relative_to(workspace) if place.is_relative_to(workspace) else file
    where = f"file={_escaped(file.as_posix(), ':,')},line={line},title={_escaped(title, ':,')}"
    # The runner prints the message, line by line.
    return f"::{level} {where}::{_escaped(inert_lines(message))}"


def _escaped(text: str, also: str = "") -> str:
    escaped = re.sub(f"[%\r\n{also}]", lambda found: f"%{ord(found[0]):02X}", text)
    return inert(escaped)
