// A scatter plot as a user of D3 writes it.
import * as d3 from "d3";

export default function chart(data) {
  const x = d3.scaleLinear(d3.extent(data, (d) => d.weight), [50, 620]).nice();
  const y = d3.scaleLinear(d3.extent(data, (d) => d.level), [360, 20]).nice();
  const color = d3.scaleOrdinal(d3.schemeTableau10);
  const svg = d3.create("svg").attr("viewBox", [0, 0, 640, 400]).attr("width", 640);
  svg.append("g").attr("transform", "translate(0,360)").call(d3.axisBottom(x));
  svg.append("g").attr("transform", "translate(50,0)").call(d3.axisLeft(y));
  svg
    .append("g")
    .selectAll("circle")
    .data(data)
    .join("circle")
    .attr("cx", (d) => x(d.weight))
    .attr("cy", (d) => y(d.level))
    .attr("r", 2)
    .attr("fill", (d) => color(d.kind));
  return svg.node();
}
