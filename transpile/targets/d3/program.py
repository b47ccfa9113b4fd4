"""A module whose function computes a chart's definitions and draws, with any library."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from transpile.core.classes import dataclass
from transpile.ir.cells import inputs_in
from transpile.ir.nodes import Chart
from transpile.targets.d3 import inputs
from transpile.targets.d3 import syntax as js
from transpile.targets.d3.definitions import DefinitionWriter
from transpile.targets.d3.helpers import helper_code
from transpile.targets.d3.module import LABEL, Module, Paragraph
from transpile.targets.d3.printer import BLANK, print_statements
from transpile.targets.d3.routines import routine_code
from transpile.targets.d3.scales import Scales
from transpile.targets.templating import render_macros

if TYPE_CHECKING:
    from transpile.targets.d3.typescript import Interface


@dataclass(frozen=True)
class Component:
    """For React. `widths` are the last argument of `mountChart`."""

    height: int
    widths: str
    selects: bool


@dataclass(frozen=True)
class Form:
    """When `inline`, the code is for a script in a page that has D3 as a global."""

    embed: bool
    inline: bool = False
    typed: bool = False
    component: Component | None = None


@dataclass(frozen=True)
class Part:
    """A paragraph of the function. `kind` names its macro in templates/d3/parts.jinja."""

    kind: str
    title: str
    selector: str
    depth: int
    pieces: list[str | js.Statement]
    """The code of each statement, or the statement itself while it has a Blank."""

    @property
    def code(self) -> str:
        return "\n".join(map(str, self.pieces))

    def filled(self, words: Mapping[str, str]) -> "Part":
        pieces: list[str | js.Statement] = [
            piece if isinstance(piece, str) else _printed(js.filled(piece, words), self.depth)
            for piece in self.pieces
        ]
        return replace(self, pieces=pieces)


@dataclass(frozen=True)
class Program:
    """A module but for its embedded rows and its Blanks. `embedded` has their variables, by table.

    `imports` maps each library's variable to its package and URL, and `opening` follows them. The
    `drawing` is done again when one of the selections `redrawn_by` changes; the `setup` is not.
    Only TypeScript has an `interface`.
    """

    imports: dict[str, tuple[str, str]]
    opening: str
    has_tables: bool
    data_type: str
    options_type: str
    default_data: str | None
    setup: list[Part]
    redrawn_by: list[str]
    drawing: list[Part]
    ending: str
    sections: list[str]
    embedded: dict[str, js.Name]
    interface: "Interface | None"
    component: Component | None
    title: str = ""

    def filled(self, chart: Chart, words: Mapping[str, str]) -> str:
        typed, tables = self.interface is not None, inputs_in(chart.definitions)
        rows = [inputs.embedded_rows(n, tables[label], typed) for label, n in self.embedded.items()]
        words = {**words, LABEL.name: chart.title or "Chart"}
        setup, drawing = ([p.filled(words) for p in parts] for parts in (self.setup, self.drawing))
        program = replace(self, title=js.escape(chart.title), setup=setup, drawing=drawing)
        return render_macros("d3", program=program, sections=self.sections + rows)


class ProgramWriter:
    """Begins the first paragraph. From then on, a definition is written where it is first used."""

    def __init__(self, module: Module, scales: Scales, *, embed: bool) -> None:
        self.module, self.scales, self.embed = module, scales, embed
        self.sources = inputs.inputs_of(module)
        self.embedded = {s.label: module.fresh(f"{s.label}_rows") for s in self.sources if embed}
        module.write_definition = DefinitionWriter(module, scales).write
        module.body.append(inputs.check_options(module))
        module.need(option.name for option in inputs.options_of(module))
        if self.sources:
            module.body.append(inputs.gather_tables(module, self.embedded))

    def finish(
        self,
        element: js.Js,
        imports: dict[str, tuple[str, str]],
        opening: Sequence[js.Statement] = (),
        component: Component | None = None,
    ) -> Program:
        module, (setup, *drawing) = self.module, self.module.paragraphs
        for paragraph in module.paragraphs:
            self.scales.close_domains(paragraph.statements)
        routines, hoisted, interface = routine_code(module), module.hoisted(), None
        if module.kinds is not None:
            from transpile.targets.d3 import typescript

            interface, sections = typescript.add_types(module, routines, hoisted)
        else:
            sections = [routines, helper_code(module.helpers), print_statements(hoisted)]
        default = next((name.text for name in self.embedded.values()), "{}")
        depth = 4 if module.redrawn_by else 2
        return Program(
            imports=imports,
            opening=print_statements(opening),
            has_tables=bool(self.sources),
            data_type=inputs.data_type(self.sources),
            options_type=inputs.options_type(module),
            default_data=None if self.sources and not self.embed else default,
            setup=[_part(setup, 2)],
            redrawn_by=[module.name_of(name).text for name in module.redrawn_by],
            drawing=[_part(paragraph, depth) for paragraph in drawing if paragraph.statements],
            ending=print_statements([js.Return(element)], margin=2).replace("\n  ", "\n").lstrip(),
            sections=list(filter(None, sections)),
            embedded=self.embedded,
            interface=interface,
            component=component,
        )


def _part(paragraph: Paragraph, depth: int) -> Part:
    pieces = [
        one if BLANK in (code := _printed(one, depth)) else code for one in paragraph.statements
    ]
    return Part(paragraph.kind, js.escape(paragraph.title), paragraph.selector, depth, pieces)


def _printed(statement: js.Statement, depth: int) -> str:
    """Lines are broken for their depth, to which the template indents them again."""
    lines = print_statements([statement], margin=depth).split("\n")
    return "\n".join(line[depth:] for line in lines)
