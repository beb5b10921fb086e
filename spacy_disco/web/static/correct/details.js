// Under the tree: the node at the cursor, and the decisions that later parses obey.

import { byId, counted, fill, html } from "../shared/dom.js";
import { explain } from "../shared/explanation.js";
import { textOf, wordsUnder } from "../shared/tree.js";

export function showInspector({ picture, comment }, { cursor, selected }, moving) {
  const wordsOf = (numbers) => html("q", {}, textOf(picture, wordsUnder(picture, numbers)));
  let doing = wordsOf([cursor]);
  if (moving) {
    const request = html("b", {}, "Choose a new parent for ");
    doing = [request, wordsOf(moving), ". Enter moves, and Esc cancels."];
  } else if (selected.length) {
    doing = [html("b", {}, `${counted(selected.length, "node")} selected `), wordsOf(selected)];
  }
  fill(
    byId("inspector"),
    html("p.doing", {}, doing),
    html("p", {}, explain(picture, cursor)),
    comment && html("p.faint", {}, `Comment: ${comment}`),
  );
}

/** `release` gets the `nodes` and `bans` to leave to the parser again. */
export function showDecisions({ picture, kept, withFunction, bans }, release) {
  const chip = (kind, name, words, values) => {
    const text = textOf(picture, words);
    const label = `Leave ${name} “${text}” to the parser`;
    const attributes = { "aria-label": label, title: label, onclick: () => release(values) };
    const lift = html("button", attributes, "×");
    return html(`li.${kind}`, {}, html("b", {}, name), html("span", { title: text }, text), lift);
  };
  const fixed = [...new Set([...kept, ...withFunction])].map((number) => {
    const node = picture.nodes[number];
    const role = withFunction.includes(number) && node.function ? `-${node.function}` : "";
    return chip("required", node.label + role, node.words, { nodes: [number] });
  });
  const forbidden = bans.map((ban, place) =>
    chip("forbidden", `no ${ban.label ?? "phrase"}`, ban.words, { nodes: [], bans: [place] }),
  );
  const chips = [...fixed, ...forbidden];
  const none = html("p.faint", {}, "Your edits are listed here. Every later parse keeps them.");
  const list = html("ul", { "aria-label": "Your decisions" }, chips);
  fill(byId("decisions"), chips.length ? list : none);
}
