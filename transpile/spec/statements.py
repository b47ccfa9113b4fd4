"""The words that start a statement and have no block in the catalog, for editors."""

STATEMENTS = {
    "import": ('import "other.viz"', "Brings in that file's glyphs and themes"),
    "glyph": ("glyph NAME(parameter: default, …) { … }", "Defines a drawing to use by name"),
    "theme": ("theme NAME { … }", "Defines defaults for the charts that name it"),
    "data": ('data NAME: "file.csv" | step(…)', "A table: a file, rows, or an earlier table"),
    "param": ("param NAME: value", "Names a value; a chart's params are options of its code"),
    "style": ("style PART { … }", "Gives defaults to a kind of mark, or to a part of the chart"),
    "snap": ("snap a.POINT to b.POINT", "Moves a sibling so that two points meet"),
    "match": ("match a.width to b.width", "Sets a sibling's size or rotation from another's"),
}
