// Runs generated code away from the page, and answers with the markup of its picture.

const libraries = new Map();

function library(name) {
  if (!libraries.has(name)) {
    const loading = new Promise((resolve, reject) => {
      const script = document.createElement("script");
      script.src = `library/${name}.js`;
      script.onload = resolve;
      script.onerror = () => {
        libraries.delete(name);
        reject(new Error(`cannot load ${name}`));
      };
      document.head.append(script);
    });
    libraries.set(name, loading);
  }
  return libraries.get(name);
}

const painters = {
  // Run as a function: a page never frees a module, and there is a new one at each keystroke.
  async d3(code) {
    await library("d3");
    const body = code
      .replace(/^import .* from "d3";$/m, "")
      .replace(/^export default /m, "");
    const svg = new Function(`"use strict";${body}\nreturn chart();`)();
    return new XMLSerializer().serializeToString(svg);
  },

  async "vega-lite"(code) {
    await library("vega");
    const options = {
      mode: "vega-lite",
      renderer: "none",
      actions: false,
      tooltip: false,
    };
    const spec = { ...JSON.parse(code), usermeta: {} };
    const { view, finalize } = await vegaEmbed(
      document.createElement("div"),
      spec,
      options,
    );
    return view.toSVG().finally(finalize);
  },
};

addEventListener("message", async ({ source, data, ports: [port] }) => {
  if (source !== parent) return;
  try {
    port.postMessage({ markup: await painters[data.target](data.code) });
  } catch (error) {
    port.postMessage({ failure: String(error.message ?? error) });
  }
});
