"""Where grammars and templates are: inside an installed package, or beside it in a checkout."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]
_ROOT = PACKAGE if (PACKAGE / "grammars").is_dir() else PACKAGE.parent

GRAMMARS = _ROOT / "grammars"
TEMPLATES = _ROOT / "templates"
GALLERY = PACKAGE / "gallery" if _ROOT == PACKAGE else _ROOT / "golden"
