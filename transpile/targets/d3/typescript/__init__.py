"""The D3 module as TypeScript: the same statements, with types. JavaScript never loads this."""

from transpile.targets.d3 import syntax as js
from transpile.targets.d3.helpers import words_in
from transpile.targets.d3.inputs import TABLES
from transpile.targets.d3.module import MARGIN, Module
from transpile.targets.d3.printer import print_statements
from transpile.targets.d3.root import SVG
from transpile.targets.d3.typescript.annotating import Annotator
from transpile.targets.d3.typescript.declaring import declarations, helper_code, signature
from transpile.targets.d3.typescript.interface import Interface, interface_of

__all__ = ["Annotator", "Interface", "add_types", "signature"]


def add_types(
    module: Module, routines: str, hoisted: list[js.Statement]
) -> tuple[Interface, list[str]]:
    """Changes the module's paragraphs, and gives the sections that follow its function."""
    annotated, interface = Annotator(module), interface_of(module)
    blocks = [hoisted, *(paragraph.statements for paragraph in module.paragraphs)]
    unread = _drop_unread(module, blocks)
    for block in blocks:
        block[:] = annotated(block)
    helpers = module.helpers - (unread - words_in(routines))
    sections = [routines, helper_code(helpers), print_statements(hoisted)]
    body = [print_statements(block) for block in blocks[1:]]
    return interface, [*sections, declarations([interface.code, *body, *sections])]


def _drop_unread(module: Module, blocks: list[list[js.Statement]]) -> set[str]:
    """For `noUnusedLocals`. It gives the names that only the dropped statements read."""
    defined = {name.text for name in module.written()} | {MARGIN}
    read = {SVG.text, *(module.name_of(name).text for name in module.redrawn_by)}
    lost: set[str] = set()
    for block in reversed(blocks):
        kept: list[js.Statement] = []
        for one in reversed(block):
            value = one.value if isinstance(one, js.Assign | js.Return) else one
            names = {name.partition(".")[0] for name in js.free_names(value)}
            if isinstance(one, js.Assign) and one.name.partition(".")[0] not in read:
                # Reading a table also checks it, and what is no definition may draw.
                if (one.name in defined or block is blocks[0]) and TABLES.text not in names:
                    lost |= names
                    continue
                one = one.value
            kept.append(one)
            read |= names
        block[:] = reversed(kept)
    return lost - read
