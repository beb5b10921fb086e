// Building a pattern by clicking the parts of an example tree.

import { latestOnly, post } from "../shared/api.js";
import { byId, fill } from "../shared/dom.js";
import { Figure } from "../shared/figure.js";
import { setPattern } from "./field.js";

let figure = null;

export function useAsExample(picture) {
  figure = new Figure(picture);
  figure.drawing.role = "group";
  for (const part of figure.drawing.querySelectorAll("[data-part]")) {
    Object.assign(part, { role: "checkbox", ariaChecked: "false", tabIndex: 0 });
    part.addEventListener("click", () => toggle(part));
    part.addEventListener("keydown", (event) => {
      if (event.key !== " ") return;
      event.preventDefault();
      toggle(part);
    });
  }
  byId("example-text").value = picture.words.join(" ");
  fill(byId("example-tree"), figure.element);
  showPanel(true);
  scrollTo(0, 0);
}

function toggle(part) {
  part.ariaChecked = part.ariaChecked !== "true";
  writePattern();
}

function chosenParts() {
  const parts = figure?.drawing.querySelectorAll("[aria-checked=true]") ?? [];
  return [...parts].map((part) => [figure.nodeAt(part), part.dataset.part]);
}

const writePattern = latestOnly(async () => {
  const { tree } = figure.picture;
  const example = { tree, chosen: chosenParts(), syntax: byId("syntax").value };
  await setPattern((await post("/api/example", example)).pattern);
});

function showPanel(isShown) {
  byId("example").hidden = !isShown;
  byId("toggle-example").ariaExpanded = isShown;
}

byId("toggle-example").addEventListener("click", () => {
  showPanel(byId("example").hidden);
  byId("example-text").focus();
});
byId("example-form").addEventListener("submit", async (event) => {
  event.preventDefault();
  const { sentences } = await post("/api/preview", { text: byId("example-text").value });
  if (sentences.length) useAsExample(sentences[0][0].picture);
});
byId("syntax").addEventListener("change", () => {
  if (!byId("example").hidden && chosenParts().length) writePattern();
});
