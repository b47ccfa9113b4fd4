"""What an IR means, computed in plain Python.

`Evaluator` answers questions about tables, values and scales. `evaluate` gives the whole picture
as a `Scene`, which is what every target has to draw.
"""

from transpile.evaluate.bounds import Bounds
from transpile.evaluate.drawing import evaluate
from transpile.evaluate.evaluator import Evaluator
from transpile.evaluate.scene import Scene, Shape
from transpile.evaluate.steps import MAX_ROWS

__all__ = ["MAX_ROWS", "Bounds", "Evaluator", "Scene", "Shape", "evaluate"]
