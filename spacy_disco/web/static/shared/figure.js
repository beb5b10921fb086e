// A sentence over its tree. Pointing at a node lights up its words, and explains it.

import { html, scrollWithin } from "./dom.js";
import { hideTooltip, showTooltip } from "./explanation.js";
import { drawTree, leaves, subtree } from "./tree.js";

export class Figure {
  constructor(picture) {
    this.picture = picture;
    this.leaves = leaves(picture);
    this.words = picture.words.map((word, position) =>
      html("span.token", { "data-node": this.leaves[position] }, word),
    );
    this.drawing = drawTree(picture);
    this.nodes = [...this.drawing.querySelectorAll(".node")];
    this.branches = [...this.drawing.querySelectorAll(".branches")];
    this.scroller = html("div.scroller", {}, this.drawing);
    const sentence = html("p.sentence", { dir: "auto" }, this.words.map((word) => [word, " "]));
    this.element = html("figure", {}, sentence, this.scroller);
    this.element.addEventListener("pointerover", (event) => this.#point(event.target));
    this.element.addEventListener("pointerleave", () => this.#point(this.element));
    hideTooltip();
  }

  /** The number of the node to which an element belongs, or null. */
  nodeAt(element) {
    const number = element?.closest("[data-node]")?.dataset.node;
    return number === undefined ? null : Number(number);
  }

  /** Gives a class to these nodes, and takes it from all others. */
  mark(name, numbers) {
    this.nodes.forEach((node, number) => node.classList.toggle(name, numbers.includes(number)));
  }

  /** The same for the words and branches under these nodes. */
  markBelow(name, numbers) {
    const below = new Set(numbers.flatMap((number) => subtree(this.picture, number)));
    this.branches.forEach((path, number) => path.classList.toggle(name, below.has(number)));
    this.leaves.forEach((leaf, position) => {
      this.words[position].classList.toggle(name, below.has(leaf));
      this.nodes[leaf].classList.toggle(name, below.has(leaf));
    });
  }

  reveal(number) {
    scrollWithin(this.scroller, this.nodes[number], 100, 24);
  }

  #point(target) {
    const number = this.nodeAt(target);
    const numbers = number === null ? [] : [number];
    this.mark("pointed", numbers);
    this.markBelow("lit", numbers);
    if (number !== null && this.drawing.contains(target)) {
      showTooltip(this.picture, number, this.nodes[number]);
    } else {
      hideTooltip();
    }
  }
}

/** Switches the trees in an element between a readable size and one that needs no scrolling. */
export function fitButton(container) {
  const attributes = { "aria-pressed": "false", title: "Show the whole tree" };
  const button = html("button.quiet", attributes, "Fit");
  button.addEventListener("click", () => {
    button.ariaPressed = container.classList.toggle("fitted");
  });
  return button;
}
