// The server's state: its pipeline, its corpus, and its jobs, which are watched while they run.

import { get } from "./api.js";

const POLL_MILLISECONDS = 300;
const listeners = [];
const jobListeners = [];
let timer;

export let state = null;

export function onState(listener) {
  listeners.push(listener);
}

/** The listener gets the job's key, such as "retraining", and the job. */
export function onJobEnd(listener) {
  jobListeners.push(listener);
}

export async function refreshState() {
  const newer = await get("/api/state");
  const older = state ?? newer;
  state = newer;
  for (const listener of listeners) listener(state);
  for (const [key, job] of Object.entries(state.jobs)) {
    const isNews = job.run !== older.jobs[key].run || job.state !== older.jobs[key].state;
    if (isNews && !["idle", "running"].includes(job.state)) {
      for (const listener of jobListeners) listener(key, job);
    }
  }
  clearTimeout(timer);
  if (Object.values(state.jobs).some((job) => job.state === "running")) {
    timer = setTimeout(refreshState, POLL_MILLISECONDS);
  }
}
