"""Hypothesis strategies for Specs: well formed, meaningless, and full of awkward names."""

from hypothesis import strategies as st

from transpile.spec import tree
from transpile.spec.spelling import is_bare

WORDS = "a x größe 売上 data scale each repeat as to in not and or snap glyph param import chart"
texts = st.text(st.characters(exclude_categories=["Cs"]), max_size=6) | st.just("long " * 9)
words = st.sampled_from(WORDS.split())
labels = words | texts | st.just("none")
names = st.builds(
    lambda name, quoted: tree.Name(name, quoted or not is_bare(name)), labels, st.booleans()
)
functions = st.sampled_from(["sum", "if", "data", "in", "each"])
OPERATORS = ["+", "-", "*", "/", "==", "!=", "<", "<=", ">", ">=", "in", "and", "or"]


def some(element, most=3):
    return st.lists(element, max_size=most).map(tuple)


def _arguments(values):
    positional = st.builds(tree.Argument, st.none(), values)
    return some(positional | st.builds(tree.Argument, labels, values, st.booleans()))


def _compound(inner):
    records = st.builds(tree.Record, some(st.builds(tree.Argument, labels, inner)))
    return st.one_of(
        st.builds(tree.Binary, st.sampled_from(OPERATORS), inner, inner),
        st.builds(tree.Unary, st.sampled_from(["-", "not"]), inner),
        st.builds(tree.Index, inner, inner),
        st.builds(tree.ListOf, some(inner | records, 4)),
        st.builds(tree.Call, functions, _arguments(inner)),
    )


_atoms = st.one_of(
    names,
    st.builds(tree.Number, st.floats(allow_nan=False, allow_infinity=False), st.booleans()),
    st.builds(tree.String, texts),
    st.builds(tree.Boolean, st.booleans()),
    st.just(tree.Nothing()),
)
expressions = st.recursive(_atoms, _compound, max_leaves=8)
_calls = st.builds(tree.Call, functions, _arguments(expressions))
_settings = some(st.builds(tree.Property, labels, expressions), 2)
_points = names | _calls
_aliases = st.none() | labels
_simple_items = st.one_of(
    st.builds(tree.Property, labels, expressions),
    st.builds(tree.Property, labels, expressions, st.just(True), _settings),
    st.builds(tree.Param, labels, expressions),
    st.builds(tree.Import, texts),
    st.builds(tree.Data, labels, expressions, _settings, some(_calls)),
    st.builds(tree.Constraint, st.just("snap"), names, _points, names, _points, _settings),
    st.builds(tree.Block, st.just("axis"), names, hidden=st.just(True)),
)


def _containers(inner):
    body = some(inner)
    return st.one_of(
        st.builds(tree.Block, st.just("each"), st.none() | expressions, _aliases, body),
        st.builds(
            tree.Block, st.sampled_from(["rect", "scale"]), st.none() | names, _aliases, body
        ),
        st.builds(tree.Glyph, labels, some(st.tuples(labels, st.none() | expressions)), body),
        st.builds(tree.Use, labels, _arguments(expressions), _aliases, body),
    )


specs = st.builds(tree.Spec, some(st.recursive(_simple_items, _containers, max_leaves=4)))
