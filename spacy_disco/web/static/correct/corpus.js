// What becomes of the accepted trees: a treebank, or a better parser.

import { getFile, post } from "../shared/api.js";
import { byId, confirmed, counted, fill, html } from "../shared/dom.js";
import { options, save } from "../shared/files.js";
import { refreshState, state } from "../shared/state.js";

async function exportTrees() {
  const { treebanks } = state.formats;
  if (!byId("export-format").length) fill(byId("export-format"), options(Object.keys(treebanks)));
  if (!(await confirmed(byId("export-dialog")))) return;
  const [format, accepted] = [byId("export-format").value, byId("export-which").value];
  const name = state.corpus.replace(/\.corpus$/, accepted === "true" ? "-accepted" : "");
  save(await getFile("/api/export", { format, accepted }), `${name}.${treebanks[format]}`);
}

async function retrain() {
  const { counts, models, treebanks } = state;
  if (!counts.accepted) throw new Error("Accept some trees first, for the parser to learn from.");
  const trees = counted(counts.accepted, "accepted tree");
  fill(
    byId("retrain-plan"),
    `A new parser learns from ${trees}, while you go on. `,
    ["It is saved in a new folder under ", html("code", {}, models), ". "],
    "Then it parses the sentences that you have not touched, and ranks the queue again.",
  );
  const offered = treebanks.map((name, place) =>
    html("option", { value: place }, name.endsWith(".corpus") ? `all trees of ${name}` : name),
  );
  fill(byId("retrain-with"), offered, html("option", { value: "" }, "nothing else"));
  if (!(await confirmed(byId("retrain-dialog")))) return;
  const choice = byId("retrain-with").value;
  await post("/api/retrain", { treebank: choice ? Number(choice) : null });
  await refreshState();
}

// Enter would otherwise press the button again, and not accept the tree.
for (const [id, action] of [["export", exportTrees], ["retrain", retrain]]) {
  byId(id).addEventListener("click", () => {
    byId("stage").focus({ preventScroll: true });
    return action();
  });
}
