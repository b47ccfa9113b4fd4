"""Which model is asked, where and how patiently: all from the environment."""

import os
import re
from dataclasses import dataclass, field
from importlib.util import find_spec
from urllib.parse import urlsplit

from transpile.core.diagnostics import Span, error

SPAN = Span("<model>")
_HOSTED = "https://api.openai.com/v1"
_SHORTEST_KEY = 8
_LIMITS = {
    "VIZC_MODEL_TIMEOUT": (float, 0.001, 86_400),
    "VIZC_MODEL_JOBS": (int, 1, 64),
    "VIZC_MODEL_TOKENS": (int, 1, 1_000_000),
}


@dataclass(frozen=True)
class Setup:
    model: str
    url: str
    key: str = field(repr=False)
    timeout: float
    jobs: int
    tokens: int | None

    @property
    def host(self) -> str:
        """The address without any password or query that it holds."""
        return urlsplit(self.url).netloc.rpartition("@")[2]

    def redact(self, text: str) -> str:
        """Servers quote the key when they refuse it."""
        for secret in filter(None, (self.key, urlsplit(self.url).password)):
            # A placeholder such as `x` is also a part of ordinary words.
            edge = r"\b" if len(secret) < _SHORTEST_KEY and secret.isalnum() else ""
            text = re.sub(edge + re.escape(secret) + edge, "[key]", text)
        return text


def _variable(name: str) -> str:
    return os.environ.get(name, "").strip()


def missing_setup() -> str | None:
    """What to install or set before a model can be asked, or None. It sends nothing."""
    steps = []
    if not all(map(find_spec, ("openai", "jsonschema", "PIL"))):
        steps.append("install the extra with `pip install 'vizc[assist]'`")
    if not _variable("VIZC_MODEL"):
        steps.append("set VIZC_MODEL to a model's name")
    url, key = _variable("OPENAI_BASE_URL"), _variable("OPENAI_API_KEY")
    if not (url or key):
        steps.append(
            "set OPENAI_API_KEY for OpenAI, or OPENAI_BASE_URL for another server"
            " (such as http://127.0.0.1:8080/v1)"
        )
    if url and not _is_address(url):
        steps.append("set OPENAI_BASE_URL to an address such as http://127.0.0.1:8080/v1")
    if not (key.isascii() and key.isprintable()):
        steps.append("set OPENAI_API_KEY again, as it holds a character that no key has")
    for name, (kind, least, most) in _LIMITS.items():
        if _variable(name) and not _is_within(_variable(name), kind, least, most):
            number = "a whole number" if kind is int else "a number"
            steps.append(f"set {name} to {number} from {least:g} to {most:,}")
    return f"this needs a model: {'; '.join(steps)}" if steps else None


def _is_address(url: str) -> bool:
    try:
        parts = urlsplit(url)
        is_web = parts.scheme in ("http", "https") and url.isprintable()
        return is_web and bool(parts.hostname) and parts.port != 0
    except ValueError:
        return False


def _is_within(word: str, kind: type[float], least: float, most: float) -> bool:
    try:
        return least <= kind(word) <= most
    except ValueError:
        return False


def read_setup() -> Setup:
    if problem := missing_setup():
        raise error("setup", problem, SPAN)
    return Setup(
        model=_variable("VIZC_MODEL"),
        url=_variable("OPENAI_BASE_URL") or _HOSTED,
        key=_variable("OPENAI_API_KEY"),
        timeout=float(_variable("VIZC_MODEL_TIMEOUT") or 300),
        jobs=int(_variable("VIZC_MODEL_JOBS") or 4),
        tokens=int(_variable("VIZC_MODEL_TOKENS") or 0) or None,
    )
