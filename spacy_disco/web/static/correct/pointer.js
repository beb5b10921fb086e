// Selecting, renaming and moving nodes with the mouse.

import { byId } from "../shared/dom.js";
import { commandFor, perform } from "./commands.js";
import { editor } from "./editor.js";

const stage = byId("stage");
let dragged = null;

function choose(number, event) {
  const { selection, moving } = editor;
  if (moving) return editor.edit("move", { nodes: moving, parent: number });
  if (event.shiftKey) return selection.extendTo(number);
  if (event.target.matches(".token")) return selection.toggle(number);
  if (!event.ctrlKey && !event.metaKey) return selection.only(number);
  // The node that was clicked before looks selected, and so it must stay.
  if (!selection.selected.length && selection.cursor !== number) selection.toggle();
  selection.toggle(number);
}

function drop(number, parent) {
  const { targets } = editor.selection;
  return editor.edit("move", { nodes: targets.includes(number) ? targets : [number], parent });
}

/** Numbers mean other nodes once the tree has changed. */
function onThisTree(action) {
  const { figure } = editor;
  editor.inTurn(() => figure === editor.figure && action());
}

function dropTarget(event) {
  const number = editor.figure.nodeAt(event.target);
  const isPhrase = number !== null && !editor.sentence.picture.nodes[number].isLeaf;
  return isPhrase && number !== dragged ? number : null;
}

stage.addEventListener("click", (event) => {
  const number = editor.figure.nodeAt(event.target);
  if (number !== null) onThisTree(() => choose(number, event));
  else if (!stage.classList.contains("dragging")) perform(commandFor("Escape"));
});
stage.addEventListener("dblclick", (event) => {
  const part = event.target.closest("[data-part]")?.dataset.part;
  if (part) perform(commandFor(part === "function" ? "f" : "l"));
});
stage.addEventListener("pointerdown", (event) => {
  dragged = event.button === 0 ? editor.figure.nodeAt(event.target) : null;
});
stage.addEventListener("pointerover", (event) => {
  if (dragged === null || editor.figure.nodeAt(event.target) === dragged) return;
  stage.classList.add("dragging");
  editor.figure.mark("dragged", [dragged]);
  editor.figure.mark("drop-target", [dropTarget(event)]);
});
for (const type of ["pointerup", "pointercancel"]) {
  addEventListener(type, (event) => {
    if (dragged === null) return;
    const [number, parent] = [dragged, type === "pointerup" ? dropTarget(event) : null];
    if (parent !== null) onThisTree(() => drop(number, parent));
    dragged = null;
    editor.figure.mark("dragged", []);
    editor.figure.mark("drop-target", []);
    setTimeout(() => stage.classList.remove("dragging")); // After the click that follows.
  });
}
