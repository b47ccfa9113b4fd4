"""The texts that the evaluator and each target's code write for a spec."""

from tests.support import generated
from transpile import api
from transpile.evaluate import evaluate

RUNNERS = ("evaluate", "d3", "plot", "matplotlib", "vega-lite", "altair")


def written(spec, runner, request, rows=None):
    """`rows` replace those of the table `t`."""
    if runner == "evaluate":
        return [" ".join(text.split()) for text in evaluate(api.build(spec), rows).labels]
    code = api.compile(spec, runner, strict=True).unwrap()
    if runner in ("d3", "plot"):
        run = generated.D3(code, request.getfixturevalue("browser"))
    elif runner == "vega-lite":
        run = generated.VegaLite(code, "t")
    else:
        run = {"matplotlib": generated.Matplotlib, "altair": generated.Altair}[runner](code)
    inks = run.inks(rows, {})[1]
    return [" ".join(ink.text.split()) for ink in inks if ink.kind == "text"]
