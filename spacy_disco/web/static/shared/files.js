// Copying and downloading a tree, in any format or as a picture.

import { postForFile } from "./api.js";
import { html } from "./dom.js";
import { state } from "./state.js";
import { toast } from "./toasts.js";

const PNG_SCALE = 2;
const LARGEST_CANVAS = 16000;

export function save(blob, name) {
  const href = URL.createObjectURL(blob);
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function options(names) {
  return names.map((name) => html("option", { value: name }, name));
}

/** A choice of format with its two buttons. `currentTree` gives the tree when one is pressed. */
export function fileControls(currentTree) {
  const pictures = { png: "png", ...state.formats.pictures };
  const extensions = { ...state.formats.treebanks, ...pictures };
  const format = html(
    "select.quiet",
    { "aria-label": "Format", onchange: () => (localStorage.format = format.value) },
    html("optgroup", { label: "Treebank" }, options(Object.keys(state.formats.treebanks))),
    html("optgroup", { label: "Picture" }, options(Object.keys(pictures))),
  );
  format.value = localStorage.format in extensions ? localStorage.format : "discbracket";
  const download = async () => {
    save(await fileOf(currentTree(), format.value), `tree.${extensions[format.value]}`);
  };
  return html(
    "div.row.tight",
    {},
    format,
    html("button.quiet", { onclick: () => copy(currentTree(), format.value) }, "Copy"),
    html("button.quiet", { onclick: download }, "Download"),
  );
}

async function copy(tree, format) {
  if (format === "spacy") throw new Error("A .spacy file is binary. Download it instead.");
  if (!navigator.clipboard) throw new Error("This browser lets only localhost copy. Download it.");
  const type = format === "png" ? "image/png" : "text/plain";
  // Safari wants the item at once, with a promise of its content.
  const content = fileOf(tree, format).then((blob) => new Blob([blob], { type }));
  await Promise.all([content, navigator.clipboard.write([new ClipboardItem({ [type]: content })])]);
  toast(`Copied as ${format}.`);
}

async function fileOf(tree, format) {
  if (format === "png") return toPng(await fileOf(tree, "svg"));
  return postForFile("/api/file", { tree, format });
}

async function toPng(drawing) {
  const image = new Image();
  image.src = URL.createObjectURL(new Blob([drawing], { type: "image/svg+xml" }));
  await image.decode();
  const scale = Math.min(PNG_SCALE, LARGEST_CANVAS / image.width);
  const canvas = html("canvas", { width: image.width * scale, height: image.height * scale });
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  URL.revokeObjectURL(image.src);
  return new Promise((resolve) => canvas.toBlob(resolve));
}
