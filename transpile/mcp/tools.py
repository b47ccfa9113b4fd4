"""The tools. Their docstrings and annotations are what the agent reads."""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal

from mcp.server.mcpserver import Image
from pydantic import Field

from transpile import api
from transpile.core.diagnostics import Diagnostic
from transpile.mcp.gallery import search
from transpile.mcp.root import Root, refusal
from transpile.mcp.tables import described
from transpile.spec.guide import guide

_LONGEST_ANSWER = 60_000
_SHOWN_ROWS = 40

SpecText = Annotated[str, Field(description="The text of a .viz or JSON spec, or a file's path")]
Table = Annotated[str, Field(description="A CSV, TSV, JSON, xlsx (FILE#SHEET) or Parquet file")]
OtherRows = Annotated[str | None, Field(description="A table's file, in place of the spec's first")]
Params = Annotated[dict[str, Any] | None, Field(description="Values for the spec's params")]
Output = Annotated[str | None, Field(description="A file to write it to")]
Native = Annotated[bool, Field(description="Short, ordinary code in the library's own look")]
CodeTarget = Literal["d3", "react", "html", "altair", "vega-lite", "matplotlib", "plot", "viz"]
DrawnTarget = Literal["d3", "altair", "vega-lite", "matplotlib", "plot"]


@dataclass(frozen=True)
class Tools:
    root: Root

    def guide(self) -> str:
        """The .viz language in about 12 KB, with examples. Read it before writing a spec."""
        return guide()

    def describe_table(self, file: Table) -> str:
        """A table as vizc reads it: each column's type and values, the first rows, and doubts."""
        return described(self.root.table(file))

    def search_gallery(self, query: str, limit: Annotated[int, Field(ge=1, le=10)] = 3) -> str:
        """Whole example specs that fit some words, such as "box plot" or "glyph ring"."""
        return search(query, limit)

    def check(
        self, spec: SpecText, target: CodeTarget | None = None, data: OtherRows = None
    ) -> str:
        """A spec's errors and warnings, located. With a target, also what that cannot draw."""
        result = api.check(self.root.source(spec), target, **self._options(data))
        return _said(result.diagnostics) or "No errors and no warnings."

    def compile(
        self,
        spec: SpecText,
        target: CodeTarget = "d3",
        native: Native = False,
        data: OtherRows = None,
        params: Params = None,
        embed: Annotated[bool, Field(description="Whether the rows go into the code")] = True,
        output: Output = None,
        overwrite: bool = False,
    ) -> list[str]:
        """Standalone code for a spec, and then any warnings. The target `viz` converts JSON."""
        options = self._options(data, params, native)
        destination = self.root.path(output) if output else None
        result = api.compile(
            self.root.source(spec), target, embed=embed, destination=destination, **options
        )
        code = result.unwrap()
        if output:
            self.root.write({output: code}, overwrite)
        elif len(code) > _LONGEST_ANSWER:
            raise refusal(
                f"the code has {len(code):,} characters; give `output`, or turn `embed` off"
            )
        return [f"Wrote {output}." if output else code, *_warned(result.diagnostics)]

    def render(
        self,
        spec: SpecText,
        target: DrawnTarget = "d3",
        native: Native = False,
        data: OtherRows = None,
        params: Params = None,
        output: Annotated[
            str | None, Field(description="A .png file to write it to as well")
        ] = None,
        overwrite: bool = False,
    ) -> list[Image | str]:
        """Runs a spec's code and returns the picture, with any warnings. Look at it."""
        from transpile.render.extra import require
        from transpile.render.fonts import font_warnings
        from transpile.render.renderer import NEEDS, Renderer

        if output and Path(output).suffix.lower() != ".png":
            raise refusal(f"`output` takes a .png file, not `{output}`")
        options = self._options(data, params, native) | {"fallbacks": True}
        result = api.compile(self.root.source(spec), target, **options)
        code = result.unwrap()
        require(*NEEDS[target])
        assert result.chart
        with Renderer() as renderer:
            picture = renderer.render(code, target, "png")
        self.root.write({output: picture} if output else {}, overwrite)
        found: list[Diagnostic | str] = [
            *result.diagnostics,
            *font_warnings(result.chart, code),
            *renderer.notices,
        ]
        return [Image(data=picture, format="png"), *_warned(found)]

    def extract(
        self,
        file: Annotated[str, Field(description="An .svg file, or an .html page that draws one")],
        chart: Annotated[int | None, Field(description="Which of a page's charts, from 1")] = None,
        folder: Annotated[
            str | None, Field(description="Where to write chart.viz and chart.csv")
        ] = None,
        overwrite: bool = False,
    ) -> list[str]:
        """Recovers a drawn chart: a report with its doubts, the spec, and the first of its rows."""
        from transpile.extract import extract
        from transpile.extract.result import DATA_FILE, SPEC_FILE

        found = extract(self.root.file(file), chart=chart)
        spec, table = found.viz(), found.csv() if found.rows else ""
        if folder is not None:
            contents = {SPEC_FILE: spec, DATA_FILE: table}
            self.root.write(
                {str(Path(folder, n)): text for n, text in contents.items() if text}, overwrite
            )
        report = {key: value for key, value in found.summary().items() if key != "mappings"}
        rows = "".join(table.splitlines(keepends=True)[: _SHOWN_ROWS + 1])
        return [json.dumps(report, ensure_ascii=False), _bounded(spec), *filter(None, [rows])]

    def restyle(
        self,
        design: Annotated[str, Field(description="A spec's text, or a spec, .svg or .html file")],
        data: Table,
        fields: Annotated[
            list[str] | None,
            Field(description="Columns, the most important first; also mean(A), A:category, x=A"),
        ] = None,
        title: str | None = None,
    ) -> list[str]:
        """A new .viz spec that draws a table in a chart's design, and which column went where."""
        from transpile.restyle import restyle
        from transpile.restyle.charts import is_chart

        if is_chart(table := self.root.table(data)):
            raise refusal(f"`{data}` is a chart; `extract` gives its rows")
        new = restyle(
            self.root.source(design), table, fields or (), title=title, root=self.root.folder
        )
        result = api.compile(new.spec, "viz", root=self.root.folder)
        warnings = _warned(dict.fromkeys([*new.warnings, *result.diagnostics]))
        return [
            _bounded(result.unwrap()),
            f"fields: {json.dumps(new.fields, ensure_ascii=False)}",
            *warnings,
        ]

    def _options(
        self, data: str | None, params: dict[str, Any] | None = None, native: bool = False
    ) -> api.Options:
        rows = self.root.table(data) if data else None
        return {"root": self.root.folder, "data": rows, "params": params, "native": native}


def _said(found: Iterable[Diagnostic | str]) -> str:
    return _bounded("\n".join(map(str, found)))


def _warned(found: Iterable[Diagnostic | str]) -> list[str]:
    return [text for text in [_said(found)] if text]


def _bounded(text: str) -> str:
    rest = len(text) - _LONGEST_ANSWER
    return f"{text[:_LONGEST_ANSWER]}\n… and {rest:,} more characters" if rest > 0 else text
