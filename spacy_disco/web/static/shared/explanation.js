// What a node's label and function mean, and how sure the parser is of it.

import { byId, fill, html, percent } from "./dom.js";
import { textOf } from "./tree.js";

const MARGIN = 8;

export function explain(picture, number) {
  const node = picture.nodes[number];
  const fact = (name, meaning) => html("span.fact", {}, html("b", {}, name), " ", meaning);
  const secondary = node.secondary.map(([name, parent]) => {
    const { label, words } = picture.nodes[parent];
    return fact(name, `also, in the ${label} “${textOf(picture, words)}”`);
  });
  const notes = [
    node.confidence !== null && `${percent(node.confidence)} sure`,
    node.lemma && `lemma ${node.lemma}`,
    node.morph?.replaceAll("|", " "),
  ];
  return [
    fact(node.label, node.meaning),
    node.function && fact(node.function, node.functionMeaning),
    secondary,
    html("span.fact.faint", {}, notes.filter(Boolean).join(" · ")),
  ];
}

/** Above the node, since its words are below it. */
export function showTooltip(picture, number, element) {
  const tooltip = fill(byId("tooltip"), explain(picture, number));
  tooltip.hidden = false;
  const anchor = element.getBoundingClientRect();
  const left = anchor.left + (anchor.width - tooltip.offsetWidth) / 2;
  const rightmost = innerWidth - tooltip.offsetWidth - MARGIN;
  tooltip.style.left = `${Math.max(MARGIN, Math.min(left, rightmost))}px`;
  tooltip.style.top = `${Math.max(MARGIN, anchor.top - tooltip.offsetHeight - MARGIN)}px`;
}

export function hideTooltip() {
  byId("tooltip").hidden = true;
}

addEventListener("scroll", hideTooltip, { capture: true });
addEventListener("keydown", hideTooltip);
addEventListener("pointerdown", hideTooltip);
