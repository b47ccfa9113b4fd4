"""`vizc edit`."""

import argparse
from pathlib import Path

from transpile.cli import common
from transpile.core.diagnostics import Report, Span
from transpile.core.files import MEGABYTE, STDIN, decode, read_bytes

_MOST_BYTES = 10 * MEGABYTE


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("spec", type=Path, metavar="SPEC", help=common.SPEC_HELP)
    what = parser.add_mutually_exclusive_group(required=True)
    what.add_argument("--ops", type=Path, metavar="FILE", help="operations as JSON, or -")
    what.add_argument("--say", metavar="TEXT", help="ask a model for the operations")
    what.add_argument("--list", action="store_true", help="show the blocks that can be edited")
    parser.add_argument("-o", "--output", type=Path, metavar="FILE", help="write the .viz here")
    common.add_data_options(parser)


def run(arguments: argparse.Namespace) -> int:
    from transpile.cli.inputs import protect_inputs, same_file
    from transpile.edit import edit, read_operations

    if arguments.list:
        common.deliver(_listing(arguments), None)
        return 0
    spec, output = arguments.spec, None if arguments.output == STDIN else arguments.output
    options = common.options_of(arguments, spec, arguments.ops)
    in_place = spec.suffix == ".viz" and output and same_file(output, spec)
    if output and not in_place:
        others = [*filter(None, [arguments.ops]), *common.data_files(arguments)]
        protect_inputs([output], spec, others, arguments.root)
    if arguments.say is not None:
        from transpile.cli.assisted import edit_by_words

        if not arguments.say.strip() or STDIN in common.data_files(arguments):
            raise common.UsageError("--say takes a sentence, and no --data from standard input")
        return edit_by_words(spec, arguments.say, output, options)
    file = "<stdin>" if arguments.ops == STDIN else str(arguments.ops)
    text = decode(read_bytes(arguments.ops, _MOST_BYTES, Span(file), streams=True), Span(file))
    script = read_operations(text, file)
    if STDIN in common.data_files(arguments) and any(
        operation.op == "change_mark" for operation in script.operations
    ):
        raise common.UsageError("`change_mark` reads the rows more than once; give --data a file")
    result = edit(spec, script, destination=output, **options)
    common.show(result.diagnostics)
    if result.ok:
        common.deliver(result.code, output)
    return 0 if result.ok else 1


def _listing(arguments: argparse.Namespace) -> str:
    from transpile.edit import nodes
    from transpile.frontends.load import load_spec

    targets = nodes(load_spec(arguments.spec, Report(), root=arguments.root, seed=arguments.seed))
    width = max((len(target.path) for target in targets), default=0)
    lines = (
        f"{target.path:<{width}}  {target.kind:<7}  {f'id: {target.label}' if target.label else ''}"
        for target in targets
    )
    return "".join(f"{line.rstrip()}\n" for line in lines)
