// The screen Correct: a queue beside the editor.

import { byId, fill, html } from "../shared/dom.js";
import { onJobEnd, refreshState, state } from "../shared/state.js";
import "./corpus.js";
import { editor } from "./editor.js";
import "./keys.js";
import "./pointer.js";
import { loadNames } from "./prompt.js";
import { queue } from "./queue.js";
import "./toolbar.js";

let hasNames = false;

export async function show(parameters) {
  await refreshState();
  byId("queue").hidden = !state.sentences;
  if (!state.sentences) return showNoCorpus();
  const [q, syntax, status] = ["q", "syntax", "status"].map((name) => parameters.get(name));
  await Promise.all([queue.use({ q, syntax, status }), hasNames || loadNames()]);
  hasNames = true;
  await editor.open(Number(parameters.get("sentence")) || queue.first());
}

function showNoCorpus() {
  byId("editor").hidden = true;
  byId("correct-empty").hidden = false;
  fill(
    byId("correct-empty"),
    html("h1", {}, "The corpus is empty"),
    html("p", {}, "Add a text, and its sentences line up here, the least confident first."),
    html("a.button.primary", { href: "/" }, "Add a text"),
  );
}

// There are new sentences, or a new order. The tree in the editor stays, or Enter might accept
// one that the user has never seen.
async function renewQueue() {
  queue.forget();
  hasNames = false;
  if (byId("correct").hidden) return;
  if (!editor.sentence) return show(new URLSearchParams(location.search));
  await editor.catchUp();
  await queue.use(queue.source);
  queue.follow(editor.sentence);
}

onJobEnd(() => editor.inTurn(renewQueue));
