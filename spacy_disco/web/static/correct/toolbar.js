// A button for each of the editor's commands that has a name.

import { byId, fill, html } from "../shared/dom.js";
import { fileControls } from "../shared/files.js";
import { COMMANDS, perform } from "./commands.js";
import { editor } from "./editor.js";
import { keyCap } from "./keys.js";

const buttons = new Map();

function buttonsOf(section) {
  return COMMANDS[section].filter((command) => command.name).map((command) => {
    const press = () => {
      byId("stage").focus({ preventScroll: true }); // Or Enter would press the button again.
      perform(command);
    };
    const { help } = command;
    const title = section === "Parse again" ? `${section} ${help.toLowerCase()}` : help;
    const attributes = { title, "aria-label": command.name, onclick: press };
    buttons.set(command, html("button", attributes, command.name, keyCap(command.keys[0])));
    return buttons.get(command);
  });
}

function build() {
  const groups = ["Edit", "Parse again", "History", "View"].map((section) =>
    html("div.segments", { role: "group", "aria-label": section }, buttonsOf(section)),
  );
  fill(byId("tools"), groups);
  const files = fileControls(() => editor.sentence.picture.tree);
  fill(byId("verdicts"), files, buttonsOf("Queue")).lastChild.classList.add("primary");
}

editor.addEventListener("change", () => {
  if (!buttons.size) build();
  for (const [command, button] of buttons) button.disabled = command.when?.() === false;
});
