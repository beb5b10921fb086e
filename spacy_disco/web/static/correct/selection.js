// The cursor and the selected nodes of a tree, by their numbers.

import { leaves } from "../shared/tree.js";

export class Selection {
  #nodes;
  #leaves;
  /** The nodes that the cursor has climbed from, to go down the same way. */
  #trail = [];
  selected = [];

  /** Several `numbers` are selected. A single one only gets the cursor. */
  constructor(picture, numbers = []) {
    this.#nodes = picture.nodes;
    this.#leaves = leaves(picture);
    this.cursor = numbers[0] ?? this.#leaves[0] ?? 0;
    if (numbers.length > 1) this.selected = numbers;
  }

  /** What an edit applies to. */
  get targets() {
    return this.selected.length ? this.selected : [this.cursor];
  }

  only(number) {
    this.cursor = number;
    this.selected = [];
  }

  toggle(number = this.cursor) {
    this.cursor = number;
    const others = this.selected.filter((each) => each !== number);
    this.selected = this.selected.includes(number) ? others : [...others, number];
  }

  /** Adds the words from the cursor to this node. */
  extendTo(number) {
    const words = [this.cursor, number].flatMap((each) => this.#nodes[each].words);
    const between = this.#leaves.slice(Math.min(...words), Math.max(...words) + 1);
    this.selected = [...new Set([...this.selected, ...between])];
    this.cursor = number;
  }

  extend(by) {
    const start = this.cursor;
    this.sideways(by);
    this.selected = [...new Set([...this.selected, start, this.cursor])];
  }

  /** From a word to the next word, and from a phrase to its sister, or else the word beside it. */
  sideways(by) {
    const { isLeaf, parent, words } = this.#nodes[this.cursor];
    const sisters = isLeaf || parent === null ? [] : this.#nodes[parent].children;
    const sister = sisters[sisters.indexOf(this.cursor) + by];
    const word = this.#leaves[(by < 0 ? words[0] : words.at(-1)) + by];
    this.cursor = sister ?? word ?? this.cursor;
  }

  up() {
    this.#trail.push(this.cursor);
    this.cursor = this.#nodes[this.cursor].parent ?? this.#trail.pop();
  }

  down() {
    const { children } = this.#nodes[this.cursor];
    const last = this.#trail.pop();
    this.cursor = children.includes(last) ? last : (children[0] ?? this.cursor);
  }

  /** `-1` is the last. */
  toWord(position) {
    this.cursor = this.#leaves.at(position) ?? this.cursor;
  }

  /** Goes through the shaded nodes, from the most doubtful. Tells whether there are any. */
  toNextDoubt() {
    const doubtOf = (number) => this.#nodes[number].doubt;
    const doubtful = [...this.#nodes.keys()].filter(doubtOf);
    doubtful.sort((a, b) => doubtOf(b) - doubtOf(a));
    this.cursor = doubtful[doubtful.indexOf(this.cursor) + 1] ?? doubtful[0] ?? this.cursor;
    return doubtful.length > 0;
  }
}
