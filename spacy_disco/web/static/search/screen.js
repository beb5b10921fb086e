// The screen Search. All that it shows follows from the address.

import { get, getFile, withQuery } from "../shared/api.js";
import { byId, counted, fill, html } from "../shared/dom.js";
import { save } from "../shared/files.js";
import { go, remember } from "../shared/navigation.js";
import { state } from "../shared/state.js";
import { countsTable, showGroupings } from "./counts.js";
import { checkPattern, showCheats, typedQuery } from "./field.js";
import { concordance } from "./hits.js";

let shown = {};
let turn = 0;

export async function show(parameters) {
  const [q, syntax, by, page] = ["q", "syntax", "by", "page"].map((name) => parameters.get(name));
  shown = { q, syntax, by, page };
  remember("/search", shown);
  byId("pattern").value = q ?? "";
  byId("syntax").value = syntax === "tregex" ? syntax : "native";
  byId("search-empty").hidden = Boolean(q);
  byId("results").hidden = true;
  showCheats();
  const ownTurn = ++turn;
  const isCurrent = () => ownTurn === turn;
  const names = await checkPattern();
  if (!q) byId("pattern").focus();
  if (!names || !isCurrent()) return;
  showControls(names);
  try {
    await (by ? showCounts(isCurrent) : showHits(isCurrent));
  } catch (error) {
    if (!isCurrent()) return;
    fill(byId("summary"));
    fill(byId("found"), html("p.empty", {}, error.message));
  }
}

function showControls(names) {
  const { q, syntax, by } = shown;
  byId("results").hidden = false;
  byId("view-hits").ariaPressed = !by;
  byId("view-counts").ariaPressed = Boolean(by);
  byId("grouping").hidden = !by;
  byId("correct-hits").hidden = Boolean(by);
  byId("correct-hits").setAttribute("href", withQuery("/correct", { q, syntax }));
  showGroupings(names, by);
  fill(byId("summary"), `Searching ${counted(state.sentences, "sentence")}…`);
  fill(byId("found"));
}

async function showHits(isCurrent) {
  const { q, syntax, page } = shown;
  const found = await get("/api/hits", { q, syntax, page });
  if (!isCurrent()) return;
  fill(byId("found"), concordance(found, { q, syntax }, Number(page ?? 1)));
  // Counting reads the whole corpus, so the first page does not wait for it.
  const table = await get("/api/counts", { q, syntax });
  if (isCurrent()) showSummary(table);
}

async function showCounts(isCurrent) {
  const { q, syntax, by } = shown;
  const table = await get("/api/counts", { q, syntax, by });
  if (!isCurrent()) return;
  fill(byId("found"), countsTable(table));
  showSummary(table);
}

function showSummary({ columns, total }) {
  const [matches, sentences] = ["matches", "sentences"].map((name) => total[columns.indexOf(name)]);
  const where = sentences ? ` in ${counted(sentences, "sentence")}` : "";
  fill(byId("summary"), counted(matches, "match", "matches") + where);
}

async function downloadCsv() {
  const { q, syntax, by } = shown;
  const name = by ? "counts.csv" : "hits.csv";
  save(await getFile(`/api/${name}`, { q, syntax, by }), name);
}

const change = (changes) => go("/search", { ...shown, page: null, ...changes });

byId("query").addEventListener("submit", (event) => {
  event.preventDefault();
  change({ ...typedQuery(), by: shown.by && "file" });
});
byId("view-hits").addEventListener("click", () => change({ by: null }));
byId("view-counts").addEventListener("click", () => change({ by: shown.by ?? "file" }));
byId("by").addEventListener("change", () => change({ by: byId("by").value }));
byId("download-csv").addEventListener("click", downloadCsv);
