// Asking for a label, tag or function, with completion by name and by meaning.

import { get } from "../shared/api.js";
import { byId, fill, html } from "../shared/dom.js";

const dialog = byId("prompt");
const field = byId("prompt-text");
let known = { phrases: [], tags: [], functions: [] };
let question = null;
let choices = [];
let active = 0;

export async function loadNames() {
  known = await get("/api/labels");
}

/** Gives the name, or null if the user cancels. `blank` says what an empty name would mean. */
export function askName({ title, kind, current, blank }) {
  fill(byId("prompt-title"), title);
  field.value = "";
  dialog.showModal();
  return new Promise((resolve) => {
    question = { kind, blank, resolve };
    complete(current);
  });
}

function answer(name) {
  const isNew = name && !known[question.kind].some(([each]) => each === name);
  if (isNew) known[question.kind].push([name, null]);
  dialog.close();
  byId("stage").focus({ preventScroll: true });
  question.resolve(name);
}

function complete(preferred) {
  const typed = field.value.trim();
  const lower = typed.toLowerCase();
  const tests = [
    ([name]) => name === typed,
    ([name]) => name.toLowerCase() === lower,
    ([name]) => name.toLowerCase().startsWith(lower),
    ([, meaning]) => lower.length > 2 && meaning?.toLowerCase().includes(lower),
  ];
  choices = [...new Set(tests.flatMap((test) => known[question.kind].filter(test)))];
  if (typed && choices[0]?.[0] !== typed) choices.push([typed, "Use this new name"]);
  if (!typed && question.blank) choices.unshift(["", question.blank]);
  const items = choices.map(([name, meaning], place) =>
    html(
      "li",
      { id: `choice-${place}`, role: "option", onclick: () => answer(name) },
      html("b", {}, name || "–"),
      html("span", {}, meaning),
    ),
  );
  fill(byId("prompt-choices"), items);
  activate(Math.max(0, choices.findIndex(([name]) => name === preferred)));
}

function activate(place) {
  active = (place + choices.length) % choices.length;
  for (const item of byId("prompt-choices").children) {
    item.ariaSelected = item.id === `choice-${active}`;
  }
  field.setAttribute("aria-activedescendant", `choice-${active}`);
  byId(`choice-${active}`)?.scrollIntoView({ block: "nearest" });
}

const KEYS = {
  ArrowDown: () => activate(active + 1),
  ArrowUp: () => activate(active - 1),
  Enter: () => answer(choices[active]?.[0] ?? null),
  Escape: () => answer(null),
  Tab: () => {
    field.value = choices[active]?.[0] ?? "";
    complete();
  },
};

field.addEventListener("input", () => complete());
dialog.addEventListener("keydown", (event) => {
  if (!(event.key in KEYS) || event.isComposing) return;
  event.preventDefault();
  KEYS[event.key]();
});
dialog.addEventListener("click", (event) => event.target === dialog && answer(null));
