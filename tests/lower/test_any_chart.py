from tests.support.ir_rules import check_rules
from tests.support.random_charts import random_chart
from transpile.api import build
from transpile.core.diagnostics import CompileError
from transpile.evaluate import evaluate

SEEDS = range(120)


def test_any_nesting_gives_sound_ir_or_a_located_error():
    drawn = 0
    for seed in SEEDS:
        try:
            chart = build(random_chart(seed, depth=seed % 3), debug=seed % 7 == 0)
        except CompileError as failure:
            assert failure.diagnostics and all(d.span.source_line for d in failure.diagnostics)
            continue
        check_rules(chart)
        drawn += bool(evaluate(chart).shapes)
        evaluate(chart, {"t": []})
    assert drawn > len(SEEDS) / 2
