"""Checks the promises that the IR's docstrings make to targets."""

from transpile.ir import tables as t
from transpile.ir.expr import Expr, Scaled, ScaleInfo
from transpile.ir.nodes import Axis, Group, Legend
from transpile.ir.scales import Categories, Extent, Scale
from transpile.ir.schema import schema_after, schemas, source_schema
from transpile.ir.walk import children_of, columns_in, descendants, references


def check_rules(chart):
    known = schemas(chart.definitions)
    scales = {d.name: d for d in chart.definitions if isinstance(d, Scale)}
    assert {type(p).__module__ for p in descendants(chart) if isinstance(p, Expr)} == {
        Expr.__module__
    }

    def reads(value, schema):
        parts = descendants(value, into_nodes=False)
        keys = [k for p in parts if isinstance(p, Scaled | ScaleInfo) for k in scales[p.scale].keys]
        for column in (*columns_in(value), *keys):
            assert schema.get(column.name) == column.type, f"{column.name} is not in {schema}"

    seen = set()
    for definition in chart.definitions:
        assert set(references(definition)) <= seen and definition.name not in seen
        seen.add(definition.name)
        if isinstance(definition, t.Table):
            schema = source_schema(definition.source, known, scales)
            for step in definition.steps:
                reads(
                    tuple(pair[0] for pair in step.on) if isinstance(step, t.Join) else step, schema
                )
                schema = schema_after(schema, step)
        elif isinstance(definition, Extent | Categories):
            for part in (*definition.parts, *getattr(definition, "only", ())):
                reads(part, known[part.table])
            reads(getattr(definition, "include", ()), {})
        else:
            table = getattr(definition, "table", None) or getattr(definition, "copies", None)
            reads(
                definition.replace(keys=()) if table is None else definition, known.get(table, {})
            )

    def visit(node, schema, keys):
        schema = known[node.table] if node.table else schema
        reads(keys, schema)
        reads(node.replace(label=None) if isinstance(node, Axis | Legend) else node, schema)
        if isinstance(node, Group):
            assert node.keys[: len(keys)] == keys
            keys = node.keys
        for child in children_of(node):
            visit(child, schema, keys)

    for node in chart.children:
        visit(node, {}, ())
