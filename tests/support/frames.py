"""Runs the pandas of native code without any chart around it."""

from tests.support.random_tables import random_table
from transpile import api
from transpile.core.diagnostics import Report
from transpile.data.load import load_inputs
from transpile.frontends.load import load_spec
from transpile.targets.native import Plan


class _AnyPlan(Plan):
    """Has no figure, so that pictorial charts can lend their tables and expressions too."""

    def __init__(self, view, embed):
        self.view, self.report, self.embed = view, Report(), embed


def plan_of(text, data=None, *, embed=True):
    report = Report()
    spec = load_spec(text, report)
    supplied = {"sales": random_table("ordinary", "compiled")} if data is None else data
    view = api.resolve(spec, load_inputs(spec, report, supplied=supplied), report)
    return _AnyPlan(view, embed)


def source_of(frames, lines, result):
    options = ", ".join(f"{option.name}={option.default}" for option in frames.options)
    body = "".join(f"    {line}\n" for line in [*frames.definitions(), *lines, f"return {result}"])
    return frames.module(f"def chart(data=None, *, {options}):\n{body}", "chart()")


def run(frames, lines, result):
    """The generated function, which returns `result`."""
    names = {"__name__": "generated"}
    exec(source_of(frames, lines, result), names)
    return names["chart"]
