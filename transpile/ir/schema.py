"""Which columns each table has."""

from collections.abc import Iterable, Mapping

from transpile.ir import tables as t
from transpile.ir import view as v
from transpile.ir.base import ValueType
from transpile.ir.scales import Scale

Schema = dict[str, ValueType]


def added_columns(step: t.Step) -> Schema:
    match step:
        case t.Derive() | v.Bins():
            return {step.name: step.value.type}
        case t.Aggregate() | t.Window():
            return {measure.name: measure.type for measure in step.measures}
        case t.Enumerate() | t.Expand() | t.Spread():
            return {step.name: "number"}
        case t.Stack() | v.Piles():
            return {step.start: "number", step.end: "number"}
        case t.Join():
            return {name: column.type for name, column in step.take}
        case t.Fold():
            return {step.key: "text", step.value: step.columns[0].type}
        case t.Pack() | t.Place():
            return {step.x: "number", step.y: "number"}
        case v.Density():
            return {step.density: "number", step.place: "number"}
        case v.Regression():
            fit: Schema = {} if step.method == "loess" else {"r2": "number"}
            return {**fit, step.y.name: "number", step.x.name: step.x.type}
        case v.Complete():
            return {column.name: column.type for column in (step.along, *step.carried)}
    return {}


def schema_after(schema: Schema, step: t.Step) -> Schema:
    if isinstance(step, t.Aggregate | v.Density | v.Regression | v.Complete):
        schema = {key.name: key.type for key in step.keys}
    return {**schema, **added_columns(step)}


def tick_type(scale: Scale) -> ValueType:
    return "text" if scale.discrete else "date" if scale.kind == "time" else "number"


def source_schema(
    source: t.Source, known: Mapping[str, Schema], scales: Mapping[str, Scale]
) -> Schema:
    match source:
        case t.Input():
            return {field.name: field.type for field in source.fields}
        case t.From():
            return known[source.table]
        case t.Union():
            return {column.name: column.type for column in source.columns}
        case t.Ticks():
            scale = scales[source.scale]
            keys = {key.name: key.type for key in scale.keys}
            return {**keys, "value": tick_type(scale), "index": "number"}
    return {}


def schemas(definitions: Iterable[t.Definition]) -> dict[str, Schema]:
    known: dict[str, Schema] = {}
    scales: dict[str, Scale] = {}
    for definition in definitions:
        if isinstance(definition, Scale):
            scales[definition.name] = definition
        elif isinstance(definition, t.Table):
            schema = source_schema(definition.source, known, scales)
            for step in definition.steps:
                schema = schema_after(schema, step)
            known[definition.name] = schema
    return known
