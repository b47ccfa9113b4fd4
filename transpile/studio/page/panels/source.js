// The Source panel: what the document was made from, and the ways to open another.

import { mayDiscard, show } from "../core/documents.js";
import { acceptDrops, byId, fill, html, pickFile, prose } from "../core/dom.js";
import { imageOf } from "../core/drawing.js";
import { icon } from "../core/icons.js";
import { attempt, chosen, dialog } from "../core/notices.js";
import { call, upload } from "../core/server.js";
import { state, update, watch } from "../core/store.js";
import { ancestor } from "./ancestry.js";
import { isTable, takeTable } from "./data.js";
import { Figure } from "./figure.js";
import { showGallery } from "./gallery.js";
import { modelSetup } from "./model-setup.js";
import { holdsRows } from "./upload.js";

const ACCEPTED = ".png,.jpg,.jpeg,.svg,.json,.viz,.csv,.tsv,.xlsx,.parquet";
const PROGRESS_MS = 400;
const ROUTES = { "Design only": "design", "Words and values": "data" };

const figure = new Figure("source-mask");
let reading = null;

export function startSource() {
  byId("open-file").addEventListener("click", chooseFile);
  byId("open-gallery").addEventListener("click", showGallery);
  acceptDrops(document.body, take);
  watch(["source"], render);
  watch(["hovered"], () =>
    figure.light(ancestor(state.hovered, state.source.nodes ?? [])?.path),
  );
}

const take = (file) =>
  attempt(async () =>
    isTable(file) || (await holdsRows(file)) ? takeTable(file) : open(file),
  );
const chooseFile = () => pickFile(ACCEPTED, take);

function render() {
  const { label, image, regions, plot } = reading ?? state.source;
  const isBlank =
    !image || (regions && !regions.marks.length && !state.source.dropped);
  if (!isBlank) figure.show(image, regions, plot);
  const invitation = html(
    "button.invitation",
    { onclick: chooseFile },
    icon("upload"),
    html("strong", null, "Drop a chart here"),
    "A picture, an SVG, a JSON document or a table",
  );
  fill(byId("source-stage"), isBlank ? invitation : figure.element);
  const note = reading
    ? [html("span.spinner"), html("span", null, prose(label))]
    : html("span", null, label);
  fill(byId("source-note"), note).hidden = isBlank && !reading;
}

async function open(file) {
  if (reading) throw new Error("another file is still being read");
  const isBitmap = /\.(png|jpe?g)$/i.test(file.name);
  const isPicture = isBitmap || /\.svg$/i.test(file.name);
  const image = isPicture ? await imageOf(file, file.name) : undefined;
  const source = { label: file.name, ...(image && { image, dropped: true }) };
  if (isBitmap && state.setup.model.missing) return showWithoutModel(source);
  if (!(await mayDiscard())) return;
  const read = isBitmap ? await routeFor(file) : undefined;
  if (isBitmap && !read) return;

  const { draft } = state;
  const opened = await whileReading(source, { ...(await upload(file)), read });
  if (state.draft !== draft && !(await mayDiscard())) return;
  // What took a browser or a model to read counts as work that could be lost.
  show(isPicture ? { ...opened, baseline: null } : opened, {
    ...source,
    plot: opened.plot,
  });
}

/** What the model is to read, or nothing if the picture may not be sent. */
async function routeFor({ name }) {
  const message = `\`${name}\` will be sent to the model \`${state.setup.model.name}\`. It can read the words and estimate the values, or recover only the design, with made-up rows.`;
  const actions = Object.keys(ROUTES);
  return ROUTES[await chosen("Read this picture?", message, actions)];
}

function showWithoutModel(source) {
  update({
    source: {
      ...source,
      nodes: [],
      regions: { width: 1000, height: 1000, marks: [], blocks: {} },
    },
  });
  const close = html(
    "button.primary",
    { onclick: () => shown.close() },
    "Keep it as a reference",
  );
  const shown = dialog(
    "Reading a picture needs a model",
    "question",
    modelSetup(),
    html("footer", null, close),
  );
}

async function whileReading({ label, image }, uploaded) {
  const report = (line) => {
    if (reading && line) reading.label = line;
    render();
  };
  reading = { image };
  report(`Reading ${label}…`);
  const { digest } = uploaded;
  const timer = setInterval(
    () => call("progress", { digest }).then(report, () => null),
    PROGRESS_MS,
  );
  try {
    return await call("open_dropped", uploaded);
  } finally {
    clearInterval(timer);
    reading = null;
    render();
  }
}
