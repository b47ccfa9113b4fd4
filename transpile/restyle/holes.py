"""An extraction as an Observable Plot program that has no rows, and holes for column names."""

from transpile.extract.result import Extraction
from transpile.restyle.blank import blank
from transpile.restyle.charts import extracted
from transpile.targets.plot import sketch


def with_holes(found: Extraction) -> str:
    """Raises CompileError for a chart that Plot cannot draw."""
    loaded = extracted(found)
    return sketch(blank(loaded.spec, loaded.inputs))
