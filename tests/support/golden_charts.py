"""A small chart to approve, and changes to plant in it."""

CHART = """chart "Visitors" {
  size: [360, 240]
  margin: [32, 16, 40, 48]
  background: "#ffffff"
  data visits: [
    {month: "Jan", people: 90, goal: 150},
    {month: "Feb", people: 130, goal: 170},
    {month: "Mar", people: 60, goal: 140},
    {month: "Apr", people: 110, goal: 180},
  ]
  scale y { domain: [0, 200] }
  axis y { grid: true; title: "people" }

  rect { x ~ month; y ~ people; fill: if(month == "Mar", "#f28e2c", "#4e79a7") }
  line { x ~ month; y ~ goal; stroke: "#888888"; stroke_width: 1 }
  circle { x ~ month; y ~ 8; r: 1; fill: "#222222" }
  text { x: 260; y: 150; text: "130"; fill: "#000000"; font_size: 11 }
}
"""


def write_chart(file, old="", new=""):
    assert old in CHART
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text(CHART.replace(old, new), encoding="utf-8")
    return file
