// What an edit asks for before it is made. Each gives a name, or null if the user cancels.

import { textOf, wordsUnder } from "../shared/tree.js";
import { editor } from "./editor.js";
import { askName } from "./prompt.js";

export function askGroup() {
  return askName({ title: `Group ${quoted()} as`, kind: "phrases" });
}

export function askLabel() {
  const { isLeaf, label } = firstTarget();
  const title = `The ${isLeaf ? "tag" : "label"} of ${quoted()}`;
  return askName({ title, kind: isLeaf ? "tags" : "phrases", current: label });
}

export function askFunction() {
  const [title, current] = [`The function of ${quoted()}`, firstTarget().function];
  return askName({ title, kind: "functions", current, blank: "No function" });
}

export function askRequired() {
  const [title, current] = [`Require ${quoted()} as`, isOnPhrase() && firstTarget().label];
  return askName({ title, kind: "phrases", current, blank: "Let the parser choose" });
}

export function isOnPhrase() {
  return editor.selection.targets.length === 1 && !firstTarget().isLeaf;
}

function firstTarget() {
  return editor.sentence.picture.nodes[editor.selection.targets[0]];
}

function quoted() {
  const { picture } = editor.sentence;
  return `“${textOf(picture, wordsUnder(picture, editor.selection.targets))}”`;
}
