"""From a sentence to atomic operations that are known to apply."""

import json
from dataclasses import replace
from typing import Any, Unpack

from transpile import api
from transpile.assist import briefing, strict
from transpile.assist.asking import Question, Unusable, ask, prompt
from transpile.assist.endpoint import Endpoint, printable
from transpile.assist.proposal import Proposal
from transpile.assist.setup import read_setup
from transpile.core.diagnostics import CompileError, Span, error
from transpile.edit import apply, read_operations
from transpile.edit import operations as ops
from transpile.frontends.gdsl.model import Attachment, Relation
from transpile.spec import catalog
from transpile.spec import tree as s
from transpile.spec.guide import guide
from transpile.spec.paths import real

_LONGEST_SENTENCE = 4_000
_LONGEST_REMARK = 600
_MOST_OPERATIONS = 24


def propose_for(spec: s.Spec, sentence: str, **options: Unpack[api.Options]) -> Proposal:
    """Nothing is sent for a spec that does not compile."""
    setup = read_setup()
    if not 0 < len(sentence.strip()) <= _LONGEST_SENTENCE:
        message = f"say what to change, in at most {_LONGEST_SENTENCE:,} characters"
        raise error("sentence", message, Span("<sentence>"))
    options = {**options, "strict": False}
    api.build(spec, **options)
    spec = _confined(spec, options)

    def read(answer: dict[str, Any]) -> Proposal:
        operations = [_as_written(operation) for operation in answer["operations"]]
        if not operations:
            suggestion, reason = (
                printable(answer.get(key) or "", _LONGEST_REMARK) or None
                for key in ("suggestion", "reason")
            )
            if not (suggestion or reason):
                raise Unusable("give `operations`, or else a `suggestion` and your `reason`")
            return Proposal([], suggestion, reason)
        script = read_operations(json.dumps({"operations": operations}))
        try:
            api.build(apply(spec, script, check=False, **options), **options)
        except CompileError as failure:
            problems = Unusable.of(failure).problems
            raise Unusable(*(_without_folders(text, spec) for text in problems)) from None
        return Proposal(operations)

    facts = briefing.facts(spec, api.tables(spec, **options))
    task = prompt("edit_task", sentence=sentence.strip(), **facts)
    with Endpoint(setup) as endpoint:
        return ask(endpoint, Question("edit", instructions(), task, schema(), read)).value


def instructions() -> str:
    return prompt("edit", guide=guide())


def _confined(spec: s.Spec, options: api.Options) -> s.Spec:
    """The model may name files only in the smallest folder that holds the spec and its own."""
    if spec.root is None:
        folder = real(spec.folder)
        for root in (folder, *folder.parents):
            if api.check(confined := replace(spec, root=root), **options).ok:
                return confined
    return spec


def _without_folders(message: str, spec: s.Spec) -> str:
    """Where the user keeps their files is nothing that the model needs."""
    for folder in (spec.folder, spec.root):
        if folder and folder.is_absolute() and folder.name:
            message = message.replace(str(folder), "…")
    return message


def schema() -> strict.Schema:
    """The operations, with each mapping as a list of names and values."""
    scalar = strict.either(strict.NUMBER, strict.TEXT, strict.BOOLEAN)
    value = strict.either(scalar, strict.cut(ops.Expression, "expression"), strict.several(scalar))
    params = strict.several(strict.record(name=strict.TEXT, value=strict.optional(value)), 0, 24)
    stick_to = strict.cut(Attachment, "point distance", distance=strict.cut(ops.Offset, "x y"))
    relation = strict.cut(Relation, "source_id target_id stick_to", stick_to=stick_to)
    operation = strict.either(
        strict.cut(
            ops.CreateBasic,
            "op id mark parent? params",
            mark=strict.word(catalog.MARKS),
            params=params,
        ),
        strict.cut(
            ops.CreateRepeater,
            "op id target coordinate count? by? arrangement? params",
            params=params,
        ),
        strict.cut(
            ops.CreateCompositor, "op id children relations", relations=strict.several(relation)
        ),
        strict.cut(ops.ModifyParams, "op target params", params=params | {"minItems": 1}),
        strict.cut(
            ops.EncodeData,
            "op target attribute data? expression? scale?",
            scale=strict.either(strict.BOOLEAN, params),
        ),
        strict.cut(ops.RemoveBlock, "op target"),
        strict.cut(
            ops.ChangeMark, "op target mark params", mark=strict.word(catalog.MARKS), params=params
        ),
        strict.cut(ops.AddStep, "op step table? into?"),
    )
    return strict.record(
        operations=strict.several(operation, 0, _MOST_OPERATIONS),
        reason=strict.optional(strict.TEXT),
        suggestion=strict.optional(strict.TEXT),
    )


def _as_written(operation: dict[str, Any]) -> dict[str, Any]:
    """As in a file of operations. A null value stays: it removes a property."""
    written = {key: part for key, part in operation.items() if part is not None}
    for key in ("params", "scale"):
        if isinstance(written.get(key), list):
            written[key] = {pair["name"]: pair.get("value") for pair in written[key]}
    return {key: part for key, part in written.items() if key == "scale" or part not in ({}, [])}
