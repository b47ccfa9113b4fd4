// Ace, set up for .viz and for generated code.

import { state } from "../core/store.js";

const STATEMENTS =
  "import param data glyph theme style snap match to as and or not in";

export function codeEditor(element, label, options) {
  const editor = ace.edit(element, {
    theme: { cssClass: "ace-studio", isDark: false },
    useWorker: false,
    tabSize: 2,
    showPrintMargin: false,
    highlightActiveLine: false,
    fontSize: 12,
    ...options,
  });
  editor.textInput.getElement().setAttribute("aria-label", label);
  editor.renderer.setScrollMargin(6, 6);
  new ResizeObserver(() => editor.resize()).observe(element);
  letTabLeave(editor);
  return editor;
}

/** Tab indents only once the user has clicked or typed in the text, and until Escape. */
function letTabLeave(editor) {
  let isWriting = false;
  const on = (name, listener) =>
    editor.container.addEventListener(name, listener, { capture: true });
  on("focusout", () => (isWriting = false));
  on("mouseup", () => (isWriting = true));
  on("keydown", (event) => {
    if (event.key === "Tab") {
      if (!isWriting || editor.getReadOnly()) event.stopPropagation();
    } else if (event.key !== "Shift") isWriting = event.key !== "Escape";
  });
}

/** A local copy of Ace may lack the modes and extensions that come with the pinned one. */
export const hasModule = (name) => Boolean(ace.require(`ace/${name}`));

export function vizMode() {
  const { Mode } = ace.require("ace/mode/text");
  const { TextHighlightRules } = ace.require("ace/mode/text_highlight_rules");
  const { blocks, layouts, functions } = state.setup.language;
  const anyOf = (words) => `\\b(?:${words.join("|")})\\b`;
  const keywords = [...Object.keys(blocks), ...STATEMENTS.split(" ")];

  const rules = new TextHighlightRules();
  rules.$rules = {
    start: [
      { token: "comment", regex: /\/\/.*$/ },
      { token: "string", regex: /"(?:[^"\\]|\\.)*"?/ },
      { token: "identifier", regex: /`[^`]*`?/ },
      {
        token: "constant.numeric",
        regex: /(?:\b\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?%?/,
      },
      { token: "variable", regex: /\b[A-Za-z_]\w*(?=\s*[:~])/ },
      { token: "constant.language", regex: /\b(?:none|true|false)\b/ },
      {
        token: "support.function",
        regex: `${anyOf(Object.keys({ ...layouts, ...functions }))}(?=\\()`,
      },
      { token: "keyword", regex: anyOf(keywords) },
      { token: "identifier", regex: /[A-Za-z_]\w*/ },
      { token: "keyword.encodes", regex: /[~|]/ },
      { token: "paren.lparen", regex: /[{[(]/ },
      { token: "paren.rparen", regex: /[}\])]/ },
    ],
  };

  const mode = Object.assign(new Mode(), {
    $highlightRules: rules,
    lineCommentStart: "//",
    getNextLineIndent: (_, line, tab) =>
      line.match(/^\s*/)[0] + (/[{[(]\s*$/.test(line) ? tab : ""),
  });
  if (hasModule("mode/folding/cstyle")) {
    mode.foldingRules = new (ace.require("ace/mode/folding/cstyle").FoldMode)();
  }
  return mode;
}

/** Offers the words of the catalog, each with its line of help. */
export function vizCompleter() {
  const { blocks, layouts, functions } = state.setup.language;
  const words = new Map();
  const offer = (value, meta, docText) =>
    words.has(value) || words.set(value, { value, meta, docText });
  for (const { name, help, properties } of Object.values(blocks)) {
    offer(name, "block", help);
    for (const property of Object.values(properties)) {
      offer(property.name, "property", property.help);
      for (const word of property.keywords) offer(word, property.name);
    }
  }
  for (const [name, help] of Object.entries(layouts))
    offer(name, "layout", help);
  for (const [name, help] of Object.entries(functions))
    offer(name, "function", help);
  return {
    getCompletions: (editor, session, at, prefix, give) =>
      give(null, [...words.values()]),
  };
}
