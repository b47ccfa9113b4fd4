"""The forms of `vizc edit` and `vizc extract` that ask a model."""

import argparse
import json
import sys
from pathlib import Path

from transpile import api
from transpile.assist import read_setup, reading_of
from transpile.cli import common
from transpile.core.diagnostics import Report


def _tell(line: str) -> None:
    print(line, file=sys.stderr, flush=True)


def edit_by_words(source: Path, sentence: str, output: Path | None, options: api.Options) -> int:
    read_setup()  # Says what to install, before an import would fail.
    from transpile.assist.dialogue import propose_for
    from transpile.edit import edit, read_operations
    from transpile.frontends.load import load_spec

    report, root = Report(), Path(options["root"]) if options["root"] else None
    spec = load_spec(source, report, root=root, seed=options["seed"])
    common.show(report.diagnostics)
    if report.failed or (report.diagnostics and options["strict"]):
        return 1
    proposal = propose_for(spec, sentence, **options)
    if not proposal.operations:
        remarks = {"says": proposal.reason, "suggests": proposal.suggestion}
        lines = (f"the model {verb}: {text}" for verb, text in remarks.items() if text)
        _tell("nothing was changed; " + "\n".join(lines))
        return 1
    echo = "[" + ",\n ".join(map(json.dumps, proposal.operations)) + "]"
    _tell(echo)
    result = edit(spec, read_operations(echo), destination=output, **options)
    common.show(result.diagnostics)
    if result.ok:
        common.deliver(result.code, output)
    return 0 if result.ok else 1


def extract_bitmap(arguments: argparse.Namespace) -> int:
    if arguments.output is None:
        raise common.UsageError("a picture needs -o DIR, where finished steps are kept")
    if arguments.chart not in (None, 1):
        raise common.UsageError("--chart picks among the charts of a page; crop a picture instead")
    reading = reading_of(
        arguments.source,
        arguments.output,
        read=arguments.read or "design",
        refine=arguments.refine,
        progress=_tell,
    )
    common.show(reading.warnings)
    if arguments.json:
        common.deliver(json.dumps(reading.document, indent=2, ensure_ascii=False) + "\n", None)
    if arguments.read == "data":
        _tell(f"{reading.spec}: the words and the values are the model's reading")
    else:
        rows = "the rows are made up (--read data estimates them)"
        _tell(f"{reading.spec}: the design is the model's reading; {rows}")
    return 0
