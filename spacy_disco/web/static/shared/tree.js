// Draws a picture from the server, which has already decided where everything goes.

import { svg } from "./dom.js";

/** Each node is a group with `data-node`, whose parts have `data-part`: label, function or word. */
export function drawTree(picture) {
  const branches = picture.nodes.map((node, number) =>
    svg("path.branches", { d: node.branches, "data-branches": number }),
  );
  const attributes = { viewBox: `0 0 ${picture.width} ${picture.height}`, role: "img" };
  const drawing = svg("svg.tree", attributes, branches, picture.nodes.map(drawNode));
  drawing.ariaLabel = `The tree of: ${picture.words.join(" ")}`;
  drawing.style.setProperty("--width", picture.width);
  drawing.style.setProperty("--height", picture.height);
  return drawing;
}

/** The numbers of a node and of all below it. */
export function subtree(picture, number) {
  const found = [number];
  for (const each of found) found.push(...picture.nodes[each].children);
  return found;
}

/** The number of each word's leaf. */
export function leaves(picture) {
  const found = [];
  picture.nodes.forEach((node, number) => {
    if (node.isLeaf) found[node.words[0]] = number;
  });
  return found;
}

/** The positions of the words under some nodes, in order. */
export function wordsUnder(picture, numbers) {
  const positions = new Set(numbers.flatMap((number) => picture.nodes[number].words));
  return [...positions].sort((a, b) => a - b);
}

/** Words by their positions, with dots for each gap. */
export function textOf(picture, positions) {
  const spelled = positions.map((position, place) => {
    const skipped = picture.words.slice((positions[place - 1] ?? position) + 1, position);
    const isGap = /[\p{L}\p{N}]/u.test(skipped.join(""));
    return (isGap ? "… " : "") + picture.words[position];
  });
  return spelled.join(" ");
}

function drawNode(node, number) {
  const parts = Object.entries(node.texts).map(([part, text]) => drawPart(part, text));
  const group = svg(`g.node.${node.isLeaf ? "leaf" : "phrase"}`, { "data-node": number }, parts);
  group.classList.toggle("root", node.parent === null);
  group.classList.toggle("differs", node.differs);
  group.classList.toggle("doubtful", node.doubt > 0);
  group.style.setProperty("--doubt", node.doubt);
  return group;
}

function drawPart(part, { x, y, width, content }) {
  const [ascent, height, padding] = part === "function" ? [7.5, 9.5, 0] : [9.5, 12.5, 3];
  const corner = { x: x - width / 2 - padding, y: y - ascent };
  const box = svg("rect", { ...corner, width: width + 2 * padding, height, rx: 3.5 });
  return svg(`g.${part}`, { "data-part": part }, box, svg("text", { x, y }, content));
}
