// A page of hits as a concordance. A line opens into its tree.

import { withQuery } from "../shared/api.js";
import { html } from "../shared/dom.js";
import { Figure, fitButton } from "../shared/figure.js";
import { fileControls } from "../shared/files.js";
import { textOf } from "../shared/tree.js";
import { useAsExample } from "./example.js";

export function concordance({ hits, hints, hasMore, pageSize }, query, page) {
  if (!hits.length) {
    const nothing = page > 1 ? "There are no more hits." : "Nothing matches this pattern.";
    return html("div.empty", {}, html("h1", {}, nothing), hints.map((hint) => html("p", {}, hint)));
  }
  const lines = hits.map((hit) => [
    hit.matches.map((match) => line(hit, match, query)),
    hit.unshown > 0 && html("p.unshown.faint", {}, `The CSV has ${hit.unshown} more here.`),
  ]);
  const first = (page - 1) * pageSize + 1;
  const link = (to, text) => linkButton("/search", { ...query, page: to }, text);
  const pager = html(
    "nav.row.pager",
    { "aria-label": "Pages" },
    html("span.faint.grow", {}, `Sentences ${first} to ${first + hits.length - 1}`),
    page > 1 && link(page - 1, "Previous"),
    hasMore && link(page + 1, "Next"),
  );
  return [lines, pager];
}

function linkButton(path, query, text) {
  return html("a.button", { href: withQuery(path, query) }, text);
}

function line(hit, match, query) {
  const { words, nodes } = hit.picture;
  const own = nodes[match.node].words;
  const [start, end] = [own[0], own.at(-1) + 1];
  // One node may match several times, and then only the named nodes tell its lines apart.
  const others = Object.values(match.named).filter((node) => node !== match.node);
  const named = new Set(others.flatMap((node) => nodes[node].words));
  const shown = words.map((word, place) => [named.has(place) ? html("u", {}, word) : word, " "]);
  const inside = shown
    .slice(start, end)
    .map((word, place) => html(own.includes(start + place) ? "b" : "span.faint", {}, word));
  const file = html("span", {}, html("bdi", {}, hit.file));
  const summary = html(
    "summary",
    {},
    html("span.source", { title: `${hit.file}, ${hit.id}` }, file, html("span", {}, hit.id)),
    html("span.left", {}, html("span", {}, shown.slice(0, start))),
    html("span.right", {}, html("span.match", {}, inside), shown.slice(end)),
    html("span.badge", {}, nodes[match.node].label),
  );
  const details = html("details.hit", {}, summary);
  details.addEventListener("toggle", () => open(details, hit, match, query), { once: true });
  return details;
}

function open(details, hit, match, query) {
  const { picture } = hit;
  const figure = new Figure(picture);
  figure.mark("selected", [match.node]);
  figure.mark("named", Object.values(match.named));
  figure.markBelow("chosen", [match.node]);
  const named = Object.entries(match.named).map(([name, node]) =>
    html("span.name", {}, html("b", {}, name), " ", textOf(picture, picture.nodes[node].words)),
  );
  const controls = html(
    "div.row",
    {},
    linkButton("/correct", { ...query, sentence: hit.number }, "Open in the editor"),
    html("button", { onclick: () => useAsExample(picture) }, "Use as example"),
    html("span.grow", {}, named),
    fitButton(details),
    fileControls(() => picture.tree),
  );
  details.append(html("div.opened", {}, controls, figure.element));
  figure.reveal(match.node);
}
