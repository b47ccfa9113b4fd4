"""Runs each target's generated code on new rows."""

import io
import json
import re
from xml.etree import ElementTree

from transpile.render.figure_ink import figure_inks
from transpile.render.svg_ink import svg_inks


def sound_inks(svg):
    """As `svg_inks`, of markup that must hold no number that went wrong."""
    for element in ElementTree.fromstring(svg).iter():
        for name, value in element.attrib.items():
            if name not in ("aria-label", "class", "id") and not name.endswith("href"):
                assert not re.search("NaN|undefined|Infinity", value), f"{name}={value!r}"
    return svg_inks(svg)


class D3:
    def __init__(self, code, browser):
        self.code, self.browser = code, browser

    def inks(self, rows, options):
        return sound_inks(self.browser.svg(self.code, rows, options))

    def png(self, rows, options):
        return self.browser.png(self.code, rows, options)


class _Python:
    def __init__(self, code):
        module = {"__name__": "generated"}
        exec(compile(code, "<generated>", "exec"), module)
        self.chart = module["chart"]


class Matplotlib(_Python):
    def inks(self, rows, options):
        return figure_inks(self.chart(rows, **options))

    def png(self, rows, options):
        file = io.BytesIO()
        self.chart(rows, **options).savefig(file, format="png")
        return file.getvalue()


class _Vega:
    def inks(self, rows, options):
        import vl_convert

        return sound_inks(vl_convert.vegalite_to_svg(self.spec(rows, options)))

    def png(self, rows, options):
        import vl_convert

        return vl_convert.vegalite_to_png(self.spec(rows, options))


class Altair(_Python, _Vega):
    def spec(self, rows, options):
        return self.chart(rows, **options).to_dict(validate=False)


class VegaLite(_Vega):
    def __init__(self, code, table):
        self.code, self.table = code, table

    def spec(self, rows, options):
        spec = json.loads(self.code)
        assert self.table in spec["datasets"] and not options
        if rows is not None:
            spec["datasets"][self.table] = rows
        return spec
