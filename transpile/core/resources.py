"""Where grammars and templates are: inside an installed package, or beside it in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
_ROOT = _PACKAGE if (_PACKAGE / "grammars").is_dir() else _PACKAGE.parent

GRAMMARS = _ROOT / "grammars"
TEMPLATES = _ROOT / "templates"
GALLERY = _PACKAGE / "gallery" if _ROOT == _PACKAGE else _ROOT / "golden"
