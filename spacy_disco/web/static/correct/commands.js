// All that the editor can do. The keys, the toolbar and the help are made from this one table.

import { byId } from "../shared/dom.js";
import { toast } from "../shared/toasts.js";
import { textOf } from "../shared/tree.js";
import { editor } from "./editor.js";
import { askName } from "./prompt.js";
import { queue } from "./queue.js";

const targets = () => editor.selection.targets.map((number) => editor.sentence.picture.nodes[number]);
const isOnPhrase = () => targets().length === 1 && !targets()[0].isLeaf;

/**
 * A command has `keys`, `help` and `run`. One with a `name` has a button, which `when` enables.
 * One with `ask` first gets a text from the user, and is dropped if that is null.
 */
export const COMMANDS = {
  Select: [
    { keys: ["ArrowLeft"], help: "The word or sister to the left", run: () => editor.selection.sideways(-1) },
    { keys: ["ArrowRight"], help: "The word or sister to the right", run: () => editor.selection.sideways(1) },
    { keys: ["ArrowUp"], help: "The parent", run: () => editor.selection.up() },
    { keys: ["ArrowDown"], help: "A child", run: () => editor.selection.down() },
    { keys: ["Home"], help: "The first word", run: () => editor.selection.toWord(0) },
    { keys: ["End"], help: "The last word", run: () => editor.selection.toWord(-1) },
    { keys: ["n"], help: "The next doubtful node", run: nextDoubt },
    { keys: ["Space"], help: "Select this too, or not", run: () => editor.selection.toggle() },
    { keys: ["Shift+ArrowLeft"], help: "Select to the left", run: () => editor.selection.extend(-1) },
    { keys: ["Shift+ArrowRight"], help: "Select to the right", run: () => editor.selection.extend(1) },
    { keys: ["Escape"], help: "Select nothing", run: cancel },
  ],
  Edit: [
    { name: "Group", keys: ["g"], help: "Group the words in a new phrase", ask: askGroup, run: edit("group") },
    { name: "Dissolve", keys: ["d"], help: "Dissolve the phrase", when: isOnPhrase, run: edit("dissolve") },
    { name: "Move", keys: ["m"], help: "Move to a parent that you choose next", run: move },
    { name: "Label", keys: ["l", "t"], help: "Set the label or tag", ask: askLabel, run: edit("label") },
    { name: "Function", keys: ["f"], help: "Set the function", ask: askFunction, run: edit("function") },
  ],
  "Parse again": [
    { name: "Require", keys: ["r"], help: "With these words as a phrase", ask: askRequired, run: edit("require") },
    { name: "Forbid", keys: ["x"], help: "Without this phrase", when: isOnPhrase, run: edit("forbid") },
    { name: "Reparse", keys: ["p"], help: "Around your edits so far", run: edit("reparse") },
    { keys: ["u"], help: "Leave this node to the parser", run: edit("release") },
  ],
  History: [
    { name: "Undo", keys: ["z", "Ctrl+z"], help: "Undo", when: canUndo, run: undo },
    {
      name: "Redo",
      keys: ["y", "Ctrl+y", "Ctrl+Shift+z"],
      help: "Redo",
      when: () => editor.sentence.canRedo,
      run: () => editor.sentence.canRedo && editor.step("redo"),
    },
    {
      name: "Original",
      keys: ["o"],
      help: "Go back to the original tree",
      when: () => editor.sentence.isChanged,
      run: () => editor.sentence.isChanged && editor.edit("revert"),
    },
  ],
  View: [{ name: "Fit", keys: ["0"], help: "Show the whole tree, or a readable one", run: fit }],
  Queue: [
    { keys: ["k"], help: "The sentence before", run: () => browse(-1) },
    { keys: ["j"], help: "The sentence after", run: () => browse(1) },
    { name: "Skip", keys: ["s"], help: "Skip, and go on", run: () => finish("skipped") },
    { name: "Accept", keys: ["Enter"], help: "Accept, and go on", run: () => (editor.moving ? move() : finish("accepted")) },
  ],
};

export function commandFor(key) {
  return Object.values(COMMANDS).flat().find((command) => command.keys.includes(key));
}

/** A prompt opens at once, or the letters of a quick typist would count as commands. */
export async function perform(command) {
  if (!editor.sentence && command.run !== undo) return;
  const text = await command.ask?.();
  if (text !== null) editor.inTurn(() => (editor.sentence || command.run === undo) && command.run(text));
}

function edit(action) {
  return (text) => editor.edit(action, { text });
}

function quoted() {
  const positions = [...new Set(targets().flatMap((node) => node.words))].sort((a, b) => a - b);
  return `“${textOf(editor.sentence.picture, positions)}”`;
}

function askGroup() {
  return askName({ title: `Group ${quoted()} as`, kind: "phrases" });
}

function askLabel() {
  const [{ isLeaf, label }] = targets();
  const title = `The ${isLeaf ? "tag" : "label"} of ${quoted()}`;
  return askName({ title, kind: isLeaf ? "tags" : "phrases", current: label });
}

function askFunction() {
  const current = targets()[0].function;
  return askName({ title: `The function of ${quoted()}`, kind: "functions", current, blank: "No function" });
}

function askRequired() {
  const current = isOnPhrase() ? targets()[0].label : null;
  return askName({ title: `Require ${quoted()} as`, kind: "phrases", current, blank: "Let the parser choose" });
}

function nextDoubt() {
  if (!editor.selection.toNextDoubt()) toast("The parser has no doubts about this tree.");
}

function cancel() {
  editor.moving = null;
  editor.selection.only(editor.selection.cursor);
}

/** The first call picks the nodes up, and the second puts them under the cursor's. */
function move() {
  const { moving, selection } = editor;
  if (moving) return editor.edit("move", { nodes: moving, parent: selection.cursor });
  editor.moving = selection.targets;
  selection.only(selection.cursor);
  selection.up();
}

function canUndo() {
  return Boolean(editor.left || editor.sentence?.canUndo);
}

async function undo() {
  if (editor.left) await editor.open(editor.left);
  if (canUndo()) await editor.step("undo");
}

function fit() {
  byId("stage").classList.toggle("fitted");
}

async function browse(by) {
  const number = await queue.neighbour(by);
  if (number) await editor.open(number);
}

async function finish(status) {
  const { number } = editor.sentence;
  await editor.step(status);
  await editor.open(await queue.nextWaiting());
  editor.left = number;
}
