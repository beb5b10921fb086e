// All that the editor can do. The keys, the toolbar and the help are made from this one table.

import { byId } from "../shared/dom.js";
import { state } from "../shared/state.js";
import { toast } from "../shared/toasts.js";
import { editor } from "./editor.js";
import { askFunction, askGroup, askLabel, askRequired, isOnPhrase } from "./questions.js";
import { queue } from "./queue.js";

function selecting(key, help, change) {
  return { keys: [key], help, run: () => change(editor.selection) };
}

function edit(action) {
  return (text) => editor.edit(action, { text });
}

/**
 * A command has `keys`, `help` and `run`. One with a `name` has a button, which `when` enables.
 * One with `ask` first gets a text from the user, and is dropped if that is null.
 */
export const COMMANDS = {
  Select: [
    selecting("ArrowLeft", "The word or sister to the left", (it) => it.sideways(-1)),
    selecting("ArrowRight", "The word or sister to the right", (it) => it.sideways(1)),
    selecting("ArrowUp", "The parent", (it) => it.up()),
    selecting("ArrowDown", "A child", (it) => it.down()),
    selecting("Home", "The first word", (it) => it.toWord(0)),
    selecting("End", "The last word", (it) => it.toWord(-1)),
    selecting("n", "The next doubtful node", nextDoubt),
    selecting("Space", "Select this too, or not", (it) => it.toggle()),
    selecting("Shift+ArrowLeft", "Select to the left", (it) => it.extend(-1)),
    selecting("Shift+ArrowRight", "Select to the right", (it) => it.extend(1)),
    selecting("Escape", "Select nothing", cancel),
  ],
  Edit: [
    { name: "Group", keys: ["g"], help: "Group into a phrase", ask: askGroup, run: edit("group") },
    {
      name: "Dissolve",
      keys: ["d"],
      help: "Dissolve the phrase",
      when: isOnPhrase,
      run: edit("dissolve"),
    },
    { name: "Move", keys: ["m"], help: "Move to a parent that you choose next", run: move },
    {
      name: "Label",
      keys: ["l", "t"],
      help: "Set the label or tag",
      ask: askLabel,
      run: edit("label"),
    },
    {
      name: "Function",
      keys: ["f"],
      help: "Set the function",
      ask: askFunction,
      run: edit("function"),
    },
    { keys: ["u"], help: "Leave this node to the parser again", run: edit("release") },
  ],
  "Parse again": [
    {
      name: "Require",
      keys: ["r"],
      help: "With these words as a phrase",
      when: canReparse,
      ask: askRequired,
      run: edit("require"),
    },
    {
      name: "Forbid",
      keys: ["x"],
      help: "Without this phrase",
      when: () => canReparse() && isOnPhrase(),
      run: edit("forbid"),
    },
    {
      name: "Reparse",
      keys: ["p"],
      help: "Around your edits so far",
      when: canReparse,
      run: edit("reparse"),
    },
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
    {
      name: "Accept",
      keys: ["Enter"],
      help: "Accept, and go on",
      when: () => !editor.moving,
      run: () => (editor.moving ? move() : finish("accepted")),
    },
  ],
};

export function commandFor(key) {
  return Object.values(COMMANDS)
    .flat()
    .find((command) => command.keys.includes(key));
}

/** A prompt opens at once, or the letters of a quick typist would count as commands. */
export async function perform(command) {
  const isPossible = () => editor.sentence || command.run === undo;
  const text = command.ask && isPossible() ? await command.ask() : undefined;
  if (text !== null) editor.inTurn(() => isPossible() && command.run(text));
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

function canReparse() {
  return state.hasGrammar;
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
