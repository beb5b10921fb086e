// The editor's keys, and the list of them.

import { byId, fill, html, isTyping } from "../shared/dom.js";
import { COMMANDS, commandFor, perform } from "./commands.js";

const SIGNS = { ArrowLeft: "←", ArrowRight: "→", ArrowUp: "↑", ArrowDown: "↓", Escape: "Esc" };

export function keyCap(key) {
  const names = key.split("+").map((name) => SIGNS[name] ?? name[0].toUpperCase() + name.slice(1));
  return html("kbd", {}, names.join(" "));
}

export function showKeys() {
  const sections = Object.entries(COMMANDS).map(([title, commands]) => {
    const rows = commands.map(({ keys, help }) => [
      html("dt", {}, keys.slice(0, 2).map(keyCap)),
      html("dd", {}, help),
    ]);
    return html("section", {}, html("h3", {}, title), html("dl", {}, rows));
  });
  fill(byId("key-list"), sections);
  byId("keys").showModal();
}

function nameOf(event) {
  const isCharacter = event.key.length === 1;
  const hasControl = event.ctrlKey || event.metaKey;
  const key = isCharacter ? event.key.toLowerCase().replace(" ", "Space") : event.key;
  // Some keyboards need Shift for a digit.
  const hasShift = event.shiftKey && (hasControl || !isCharacter);
  return [hasControl && "Ctrl", hasShift && "Shift", key].filter(Boolean).join("+");
}

addEventListener("keydown", (event) => {
  if (byId("correct").hidden || isTyping(event) || event.altKey) return;
  const key = nameOf(event);
  const pressesButton = ["Enter", "Space"].includes(key) && event.target.closest("a, button");
  const command = commandFor(key);
  if (!command || pressesButton) return;
  event.preventDefault();
  // A key that is held down must not accept the whole queue.
  if (!event.repeat || COMMANDS.Select.includes(command)) perform(command);
});
