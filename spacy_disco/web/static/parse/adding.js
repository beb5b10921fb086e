// Adding the typed text, or a file, to the corpus. The shell shows the progress.

import { upload } from "../shared/api.js";
import { byId, confirmed } from "../shared/dom.js";
import { refreshState, state } from "../shared/state.js";

async function add(content, query) {
  if (content.size > state.maxUpload) {
    throw new Error(
      `The workbench takes ${state.maxUpload / 1e6} MB at a time. ` +
        "For more, use `spacy-disco parse` and `spacy-disco index`.",
    );
  }
  await upload("/api/texts", query, content);
  await refreshState();
}

async function chooseFile(dropped) {
  byId("file").value = "";
  if (dropped) byId("file").files = dropped;
  if (await confirmed(byId("file-dialog"))) {
    const [file] = byId("file").files;
    await add(file, { name: file.name, field: byId("file-field").value.trim() || null });
  }
}

byId("add-text").addEventListener("click", () =>
  add(new Blob([byId("text").value]), { name: "typed text", plain: true }),
);
byId("add-file").addEventListener("click", () => chooseFile());
byId("parse").addEventListener("dragover", (event) => event.preventDefault());
byId("parse").addEventListener("drop", (event) => {
  if (event.dataTransfer.files.length) {
    event.preventDefault();
    chooseFile(event.dataTransfer.files);
  }
});
