// Puts SVG markup on the page, without anything that could act, and waits for its fonts.
async (markup) => {
  const xml = new DOMParser().parseFromString(markup, "image/svg+xml");
  const wellFormed = !xml.querySelector("parsererror");
  // Markup copied out of a page has no namespace, and may not be XML.
  const html = () => new DOMParser().parseFromString(markup, "text/html").querySelector("svg");
  const source = wellFormed && xml.documentElement instanceof SVGSVGElement ? xml.documentElement : html();
  if (!source) throw new Error("it holds no <svg> element");
  const active = "script, iframe, object, embed, link, meta, animate, animateTransform, set";
  for (const node of source.querySelectorAll(active)) node.remove();
  const root = document.body.appendChild(document.importNode(source, true));
  root.getBoundingClientRect();
  await document.fonts.ready;
  const given = (side) => /^[\d.]+[a-z]*$/.test(root.getAttribute(side) ?? "");
  for (const side of ["width", "height"]) {
    if (given(side) && root.style[side].endsWith("%")) root.style[side] = "";
  }
  // With no size of its own, it was made for a page that gave it room for all that it draws.
  if (!root.viewBox.baseVal?.width && !(given("width") && given("height"))) {
    const { x, y, width, height } = root.getBBox();
    root.setAttribute("viewBox", [x, y, width, height].join(" "));
    Object.assign(root.style, { width: `${width}px`, height: `${height}px` });
  }
  const view = root.viewBox.baseVal;
  if (view?.width && !given("width") && !given("height")) root.style.width = `${view.width}px`;
  if (view?.width && !given("height")) root.style.height = "auto";
  if (view?.width && !given("width") && given("height")) root.style.width ||= "auto";
  await Promise.allSettled(Array.from(root.querySelectorAll("image"), (image) => image.decode()));
  return root;
}
