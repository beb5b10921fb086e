// One parsed sentence, with its alternatives to step through.

import { fill, html } from "../shared/dom.js";
import { Figure, fitButton } from "../shared/figure.js";
import { fileControls } from "../shared/files.js";

const STATUSES = {
  partial: "The parser found no analysis of the whole sentence.",
  flat: "The parser found only tags.",
};

/** The first of the `analyses` is the parser's choice. */
export function sentenceCard(analyses) {
  let shown = 0;
  const card = html("article.card.parsed");
  const holder = html("div");
  const remark = html("span.faint.grow");
  const place = html("span.place", { "aria-live": "polite" });

  function step(by) {
    const scrolled = holder.querySelector(".scroller")?.scrollLeft ?? 0;
    shown = (shown + by + analyses.length) % analyses.length;
    const { picture, lacks } = analyses[shown];
    const figure = new Figure(picture);
    fill(holder, figure.element);
    figure.scroller.scrollLeft = scrolled;
    fill(place, shown ? `Alternative ${shown} of ${analyses.length - 1}` : "Best tree");
    fill(remark, shown ? comparison(picture, lacks) : STATUSES[picture.status]);
  }

  const stepButton = (by, label, sign) => {
    const attributes = { "aria-label": label, title: label, disabled: analyses.length === 1 };
    return html("button", { ...attributes, onclick: () => step(by) }, sign);
  };
  const stepper = html(
    "div.segments",
    {},
    stepButton(-1, "Previous alternative", "‹"),
    place,
    stepButton(1, "Next alternative", "›"),
  );
  const files = fileControls(() => analyses[shown].picture.tree);
  step(0);
  // The controls come first, so that they stay under the pointer as the tree's height changes.
  return fill(card, html("div.row.bar", {}, stepper, remark, fitButton(card), files), holder);
}

function comparison(picture, lacks) {
  const added = picture.nodes.filter((node) => node.differs);
  const gained = added.map((node) => html("ins", {}, node.label));
  const lost = lacks.map(([label, text]) =>
    html("del", { title: text }, label, " ", html("i", {}, text)),
  );
  const listed = (heading, items) => items.length > 0 && [heading, items];
  return html("span.changes", {}, listed("New:", gained), listed("Gone:", lost));
}
