// The Dialogue tab. A turn is a sentence, or a choice from the menu, and the operations it gave.

import { compiled } from "../core/compiling.js";
import { byId, capitalised, fill, html, prose } from "../core/dom.js";
import { commit, inTurn } from "../core/history.js";
import { icon } from "../core/icons.js";
import { attempt, menu } from "../core/notices.js";
import { call } from "../core/server.js";
import { state, update, watch } from "../core/store.js";
import { modelSetup } from "./model-setup.js";
import { OPERATIONS, operationCard, startingOperations } from "./operations.js";

const log = byId("turns");
const sentence = byId("say").elements.sentence;
let turns = [];

export function startDialogue() {
  const { missing, name } = state.setup.model;
  byId("say").hidden = Boolean(missing);
  sentence.placeholder = `Tell ${name} what to change`;
  byId("say").addEventListener("submit", (event) => {
    event.preventDefault();
    if (sentence.value.trim()) attempt(say);
  });
  const items = Object.entries(OPERATIONS).map(([op, { label, hint }]) => ({
    label,
    hint,
    act: () => byHand(op),
  }));
  const add = html(
    "button.quiet",
    { onclick: () => menu(add, items) },
    icon("plus"),
    "Operation",
  );
  fill(byId("dialogue-tools"), add);
  watch(["opened"], () => {
    turns = [];
    fill(log, introduction(missing));
  });
  watch(["draft"], showWhichAreLive);
}

function introduction(missing) {
  const text = missing
    ? "Add operations by hand with + Operation. To make them from a sentence, set up a model:"
    : "Say what to change, such as “rotate and copy the branch six times”. The model sees the spec and a summary of its tables. It answers with operations that you can adjust here.";
  return html(
    "div.introduction",
    null,
    html("p", null, text),
    missing && modelSetup(),
  );
}

async function begin(said) {
  await compiled();
  const turn = {
    operations: [],
    applied: [],
    cards: html("fieldset"),
    status: html("p.status"),
  };
  turn.element = html(
    "article.turn",
    null,
    said && html("p.said", null, said),
    turn.cards,
    turn.status,
  );
  log.querySelector(".introduction")?.remove();
  log.append(turn.element);
  turns.push(turn);
  return turn;
}

function report(turn, kind, ...content) {
  fill(turn.status, content).className = `status ${kind}`;
}

async function say() {
  const said = sentence.value.trim();
  sentence.value = "";
  const turn = await begin(said);
  const [asked, waiting] = [state.draft, new AbortController()];
  const cancel = html("button", { onclick: () => waiting.abort() }, "Cancel");
  report(turn, "waiting", html("span.spinner"), "Asking the model…", cancel);
  turn.element.scrollIntoView({ block: "end" });
  try {
    const { operations, suggestion, reason } = await call(
      "propose",
      { draft: asked, sentence: said },
      waiting.signal,
    );
    cancel.remove();
    if (operations.length) return await carryOut(turn, operations, asked);
    const onclick = () =>
      Object.assign(sentence, { value: suggestion }).focus();
    report(
      turn,
      "",
      ["Nothing changed.", reason, suggestion && "You could try "]
        .filter(Boolean)
        .join(" "),
      suggestion && html("button.suggestion", { onclick }, suggestion),
    );
  } catch ({ message }) {
    if (waiting.signal.aborted) report(turn, "", "Cancelled. Nothing changed.");
    else report(turn, "refusal", prose(capitalised(message)));
    sentence.value ||= said;
  }
  turn.element.scrollIntoView({ block: "end" });
}

async function byHand(op) {
  await compiled();
  const [operations, asked] = [startingOperations(op), state.draft];
  await carryOut(await begin(), operations, asked);
}

function card(turn, operation) {
  const adjust = () => attempt(() => inTurn(() => replay(turn)));
  const discard = () =>
    inTurn(async () => {
      const others = turn.operations.filter((other) => other !== operation);
      if (!(await replay(turn, others))) return;
      turn.operations = others;
      element.remove();
    });
  const element = operationCard(operation, turn, adjust, discard);
  return element;
}

/** `proposed` are written for the draft `asked`, which may have been edited since. */
async function carryOut(turn, proposed, asked) {
  await inTurn(async () => {
    await compiled();
    if (!turns.includes(turn)) return; // Another document was opened meanwhile.
    const { draft, nodes } = state;
    const operations =
      draft.text === asked.text
        ? proposed
        : await call("retarget", { asked, draft, operations: proposed });
    const columns = await call("column_names", { draft });
    if (state.draft.text !== draft.text)
      throw new Error("the spec changed meanwhile; ask again");
    Object.assign(turn, { nodes, operations, columns });
    fill(
      turn.cards,
      operations.map((operation) => card(turn, operation)),
    );
    turns = [...turns.filter((other) => other !== turn), turn];
    turn.before = turn.after = draft.text;
    await replay(turn);
  });
  turn.element.scrollIntoView({ block: "nearest" });
  await compiled();
  const { op, id, target } = turn.operations.at(-1) ?? {};
  if (op === "remove_block") return;
  const node = state.nodes.find(({ address }) => address === (id ?? target));
  if (node) update({ selected: node.path });
}

/** The turns that led to the present text with no other change between them. */
function liveTurns() {
  const live = [];
  for (const turn of turns.toReversed()) {
    if (turn.after === (live[0]?.before ?? state.draft.text))
      live.unshift(turn);
  }
  return live;
}

function showWhichAreLive() {
  const live = liveTurns();
  for (const turn of turns) {
    turn.cards.disabled = !live.includes(turn);
    turn.cards.title = turn.cards.disabled
      ? "The spec has changed since; undo that to adjust this"
      : "";
  }
}

/** Applies a turn's operations, then the later turns again. If that fails, nothing changes. */
async function replay(adjusted, operations = adjusted.operations) {
  const live = liveTurns();
  if (!live.includes(adjusted)) return false;
  const refuse = (message) => {
    report(adjusted, "refusal", prose(message));
    return false;
  };
  const present = state.draft;
  const outcomes = [];
  let draft = { ...present, text: adjusted.before };
  for (const turn of live.slice(live.indexOf(adjusted))) {
    const applied = structuredClone(
      turn === adjusted ? operations : turn.applied,
    );
    try {
      const answer = applied.length
        ? await call("operate", { draft, operations: applied })
        : { draft, notes: [] };
      outcomes.push([turn, { before: draft.text, after: answer.draft.text, applied }]);
      if (turn === adjusted)
        report(turn, "warning", prose(answer.notes.join("\n")));
      draft = answer.draft;
    } catch ({ message }) {
      const cause =
        turn === adjusted
          ? "Not applied"
          : "Not applied, as a later operation would fail";
      return refuse(`${cause}: ${message}`);
    }
  }
  if (state.draft !== present)
    return refuse("Not applied: the spec changed meanwhile");
  for (const [turn, outcome] of outcomes) Object.assign(turn, outcome);
  commit(draft);
  showWhichAreLive();
  return true;
}
