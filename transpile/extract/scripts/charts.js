// Waits until a page has drawn and stopped moving, and lists its charts in `window.charts`.
async ({ quiet, patience, longest }) => {
  const isChart = (svg) => {
    const { width, height } = svg.getBoundingClientRect();
    const parts = svg.querySelectorAll("path, rect, circle, ellipse, line, polygon, polyline, use");
    const bound = Array.from(parts).some((part) => part.__data__ !== undefined);
    return !svg.ownerSVGElement && width >= 60 && height >= 40 && (bound || parts.length > 2);
  };
  const moving = () => Array.from(document.querySelectorAll("*")).some((node) => node.__transition);
  const start = performance.now();
  let changed = start;
  const everything = { subtree: true, childList: true, attributes: true, characterData: true };
  new MutationObserver(() => (changed = performance.now())).observe(document, everything);
  await document.fonts.ready;
  for (;;) {
    await new Promise((resolve) => setTimeout(resolve, 25));
    const now = performance.now();
    const charts = (window.charts = Array.from(document.querySelectorAll("svg")).filter(isChart));
    const still = now - changed > (charts.length ? quiet : patience) && !moving();
    if ((still && !window.vizcRequests) || now - start > longest) {
      return { count: charts.length, still };
    }
  }
}
