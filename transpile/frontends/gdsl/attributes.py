"""The SVG attributes of an element, constant or computed, as properties of a mark."""

import re
from collections.abc import Mapping
from typing import Any

from transpile.core.diagnostics import error, suggest
from transpile.frontends.gdsl.expressions import as_size, number_in
from transpile.frontends.gdsl.model import LARGEST, Unit
from transpile.frontends.gdsl.place import Place
from transpile.frontends.terms import Term, literal
from transpile.spec import build as b
from transpile.spec import catalog
from transpile.spec import tree as s

SCALES = ("scale", "scale_x", "scale_y")
_NO_EFFECT = re.compile(
    r"xml.*|data_.*|aria_.*|id|class|name|role|cursor|pointer_events|tspan_content|white_space"
    r"|letter_spacing|stroke_(linejoin|miterlimit)|clip_rule|.*_rendering|preserve_aspect_ratio"
)
_LITERAL_COLOR = re.compile(r"\s*(#[0-9a-fA-F]{3,8}|(rgb|hsl)a?\([\d\s.,%]*\))\s*")
_ALIGNS = {"start": "left", "middle": "center", "end": "right"}
_BASELINES = {
    **dict.fromkeys(("auto", "alphabetic", "baseline"), "alphabetic"),
    **dict.fromkeys(("middle", "central"), "middle"),
    **dict.fromkeys(("hanging", "text_before_edge", "text_top"), "top"),
    **dict.fromkeys(("ideographic", "text_after_edge", "text_bottom"), "bottom"),
}
_WEIGHTS = {
    **dict.fromkeys(("normal", "lighter", *map(str, range(100, 600, 100))), "normal"),
    **dict.fromkeys(("bold", "bolder", *map(str, range(600, 1000, 100))), "bold"),
}


def snake_case(name: str) -> str:
    return re.sub(r"(?<=[a-z])(?=[A-Z])|-", "_", name.strip()).lower()


class Attributes:
    """Asking for an attribute uses it up, so that `finish` can warn about the rest."""

    def __init__(self, unit: Unit, place: Place) -> None:
        self.place = place
        self._given: dict[str, tuple[Any, Place]] = {}
        self._asked: set[str] = set()
        for key, value in (unit.source.model_extra or {}).items():
            self._given[snake_case(key)] = value, place.at("source", key)
        style, at = self._given.pop("style", ("", place))
        pairs = style.items() if isinstance(style, dict) else _declarations(str(style))
        self._given.update({snake_case(key): (value, at) for key, value in pairs})
        self._functions = {
            snake_case(key): (text, place.at("data_function", key))
            for key, text in unit.data_function.items()
            if text is not None
        }

    def where(self, name: str) -> Place:
        return (self._functions.get(name) or self._given.get(name) or (None, self.place))[1]

    def is_computed(self, name: str) -> bool:
        return name in self._functions

    def text(self, name: str, default: str = "") -> str:
        """The constant in `source`."""
        self._asked.add(name)
        value, at = self._given.get(name, (default, self.place))
        if isinstance(value, list) and name == "stroke_dasharray":
            return " ".join(map(str, value))
        if isinstance(value, dict | list):
            raise error("document", f"`{name}` must be text or a number", at.span)
        return f"{value:.15g}" if isinstance(value, float) else str(value)

    def constant(self, name: str, default: float = 0) -> float:
        if not (text := self.text(name).strip()):
            return default
        is_share = name.endswith("opacity") and text.endswith("%")
        value = number_in(text[:-1] if is_share else text)
        if value is None or abs(value) > LARGEST:
            message = f"`{name}` must be a number of ordinary size, not `{text[:40]}`"
            raise error("document", message, self._given[name][1].span)
        return value / 100 if is_share else value

    def computed(self, name: str, fallback: Term) -> Term | None:
        self._asked.add(name)
        if name not in self._functions:
            return None
        text, at = self._functions.pop(name)
        if isinstance(text, str) and _LITERAL_COLOR.fullmatch(text):
            at.warn("a colour in an expression goes in quotes; it is read as if it were")
            return literal(text.strip())
        value = at.computed(text, fallback)
        if value and b.constant(value.expr) is None and not isinstance(value.expr, s.String):
            return Term(b.located(value.expr, at.span), value.kind)
        return value

    def number(self, name: str, default: float = 0) -> s.Expr:
        fixed = literal(self.constant(name, default))
        return as_size(self.computed(name, fixed) or fixed)

    def string(self, name: str, default: str = "") -> s.Expr:
        fixed = literal(self.text(name, default))
        return (self.computed(name, fixed) or fixed).expr

    def numbers(self, **defaults: float) -> list[s.Property]:
        """Those that are not at their defaults."""
        values = {name: self.number(name, usual) for name, usual in defaults.items()}
        return [b.setting(n, v) for n, v in values.items() if b.constant(v) != defaults[n]]

    def keyword(
        self, name: str, setting: str, words: Mapping[str, str], default: str, usual: str
    ) -> list[s.Property]:
        """`default` is SVG's word for the attribute, and `usual` ours for the setting."""
        word = snake_case(self.text(name, default))
        if word not in words:
            self.where(name).warn(
                f"`{name}` cannot be `{word}`{suggest(word, words)} It is ignored"
            )
            word = default
        return [] if words[word] == usual else [b.setting(setting, b.name(words[word]))]

    def stroke_style(self) -> list[s.Property]:
        caps = {word: word for word in ("butt", "round", "square")}
        dashes = [number_in(part) for part in re.findall(r"[^\s,]+", self.text("stroke_dasharray"))]
        return [
            *self.numbers(stroke_width=1, stroke_opacity=1),
            *([b.setting("dash", dashes)] if any(dashes) and None not in dashes else []),
            *self.keyword("stroke_linecap", "cap", caps, "butt", "butt"),
        ]

    def text_style(self) -> list[s.Property]:
        slants = {"normal": "normal", "italic": "italic", "oblique": "italic"}
        level = "alignment_baseline" if "alignment_baseline" in self._given else "dominant_baseline"
        return [
            b.setting("font_size", self.number("font_size", 16)),
            *self.keyword("font_weight", "font_weight", _WEIGHTS, "normal", "normal"),
            *self.keyword("font_style", "font_style", slants, "normal", "normal"),
            *self.keyword("text_anchor", "align", _ALIGNS, "start", "center"),
            *self.keyword(level, "baseline", _BASELINES, "auto", "middle"),
        ]

    def compositing(self) -> list[s.Property]:
        blends = {word: word for word in catalog.BLENDS}
        blend = self.keyword("mix_blend_mode", "blend", blends, "normal", "normal")
        return [*self.numbers(opacity=1), *blend]

    def finish(self) -> None:
        for name, (_, at) in self._functions.items():
            at.warn(f"an expression cannot drive `{name}` here, so it is left out")
        for name, (value, at) in self._given.items():
            if name in self._asked or _NO_EFFECT.fullmatch(name) or value in ("", "none"):
                continue
            hint = suggest(name, sorted(self._asked), listed=0)
            at.warn(f"`{name.replace('_', '-')}` is left out, as vizc cannot draw it here{hint}")


def _declarations(style: str) -> list[tuple[str, str]]:
    parts = (declaration.partition(":") for declaration in style.split(";"))
    return [(name, value.strip()) for name, colon, value in parts if colon]
