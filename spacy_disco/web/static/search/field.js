// The pattern's field, which shows a fault while it is typed.

import { get, latestOnly } from "../shared/api.js";
import { byId, fill, html } from "../shared/dom.js";

const CHEATS = {
  native: [
    ["NP < PP", "an NP with a PP as a child"],
    ["*[gaps>0]", "any phrase with a gap"],
    ["PP !<< NP", "a PP with no NP anywhere below it"],
    ["PP <# *=head", "names the PP's head, to count by it"],
  ],
  tregex: [
    ["@NP < @PP", "an NP with a PP as a child, whatever their functions"],
    ["@PP < (__ < in)", "a PP with the word “in”"],
    ["@PP !<< @NP", "a PP with no NP anywhere below it"],
    ["@PP <, __=first", "names the PP's first child, to count by it"],
  ],
};

const field = byId("pattern");

export function typedQuery() {
  const q = field.value.trim() ? field.value : null;
  return { q, syntax: byId("syntax").value === "tregex" ? "tregex" : null };
}

/** Gives the names in the pattern, or nothing if it is empty or has a fault. */
export async function checkPattern() {
  const query = typedQuery();
  const { names, fault, position } = query.q ? await get("/api/pattern", query) : {};
  field.ariaInvalid = Boolean(fault);
  byId("pattern-fault").hidden = !fault;
  fill(byId("pattern-fault"), fault && [pointAt(query.q, position), html("span", {}, fault)]);
  return names;
}

export function setPattern(text) {
  field.value = text;
  return checkPattern();
}

export function showCheats() {
  const cheats = CHEATS[byId("syntax").value];
  const use = (text) => {
    field.value = text;
    byId("query").requestSubmit();
  };
  const rows = cheats.map(([text, meaning]) => [
    html("dt", {}, html("button.code", { onclick: () => use(text) }, text)),
    html("dd", {}, meaning),
  ]);
  fill(byId("cheats"), rows);
  field.placeholder = cheats[0][0];
}

function pointAt(text, position) {
  if (position == null) return null;
  const characters = [...text]; // Python counts code points.
  const before = characters.slice(0, position).join("");
  const after = characters.slice(position + 1).join("");
  return html("code", {}, before, html("mark", {}, characters[position] ?? " "), after);
}

const check = latestOnly(checkPattern);
field.addEventListener("input", check);
byId("syntax").addEventListener("change", check);
byId("syntax").addEventListener("change", showCheats);
