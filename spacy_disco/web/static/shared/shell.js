// What surrounds every screen: the names at the top, and a strip for each job.

import { post } from "./api.js";
import { byId, counted, fill, html } from "./dom.js";
import { onJobEnd } from "./state.js";

const strips = new Map();

export function showState(state) {
  const pipeline = state.pipeline.split(/[\\/]/).filter(Boolean).at(-1);
  fill(byId("pipeline-name"), pipeline).title = `${state.pipeline}, with ${state.description}`;
  fill(byId("corpus-name"), `${state.corpus} · ${counted(state.sentences, "sentence")}`);
  for (const [key, job] of Object.entries(state.jobs)) {
    if (job.state === "running") showProgress(key, job);
  }
}

function showProgress(key, job) {
  if (!strips.get(key)?.querySelector("progress")) {
    const stop = html("button", { onclick: () => post("/api/stop", { job: key }) }, "Stop");
    const bar = html("progress", { "aria-label": job.name });
    putStrip(key, html("div.job", {}, html("b", {}, job.name), html("span.grow"), bar, stop));
  }
  const strip = strips.get(key);
  const bar = strip.querySelector("progress");
  fill(strip.querySelector("span"), job.message);
  if (job.total) bar.value = job.done / job.total;
  else bar.removeAttribute("value");
}

function putStrip(key, strip) {
  strips.get(key)?.remove();
  strips.set(key, strip);
  byId("jobs").append(strip);
}

// The result stays until it is dismissed, since the user may have been away.
onJobEnd((key, job) => {
  const dismiss = html("button", { onclick: () => strip.remove() }, "Dismiss");
  const strip = html(`div.job.${job.state}`, {}, html("span.grow", {}, job.message), dismiss);
  putStrip(key, strip);
});
