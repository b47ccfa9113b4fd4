"""Texts of several lines as one text a line, for wherever a target cannot break them itself."""

from transpile.core.text import LINE_HEIGHT
from transpile.ir import tables as t
from transpile.ir.build import call
from transpile.ir.marks import Text, may_break
from transpile.ir.nodes import Chart, Composite, Group, Node
from transpile.ir.passes.builder import Builder


def split_lines(chart: Chart) -> Chart:
    builder = Builder(chart)

    def visit(nodes: tuple[Node, ...], table: str | None) -> tuple[Node, ...]:
        return tuple(split(node, node.table or table) for node in nodes)

    def split(node: Node, table: str | None) -> Node:
        if isinstance(node, Composite):
            return node.replace(
                source=visit(node.source, table), backdrop=visit(node.backdrop, table)
            )
        if isinstance(node, Group):
            return node.replace(children=visit(node.children, table))
        if not (isinstance(node, Text) and may_break(node.text)):
            return node
        rows, line = builder.rows(table), builder.column("line")
        whole = rows.let("words", node.text)
        count = call("count_lines", whole)
        rows.then(t.Expand(count=count, name=line.name))
        drop = (line - node.rise * (count - 1) if node.rise else line) * (
            LINE_HEIGHT * node.font_size
        )
        text = call("line_at", whole, line)
        return node.replace(table=rows.named(f"{node.name}_lines"), text=text, y=node.y + drop)

    children = visit(chart.children, None)
    return chart if children == chart.children else builder.finish(children)
