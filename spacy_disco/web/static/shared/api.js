// Talking to the server.

export class ApiError extends Error {
  constructor(details) {
    super(details.error);
    this.details = details;
  }
}

export async function get(path, query) {
  return (await request(withQuery(path, query))).json();
}

export async function post(path, values) {
  return (await request(path, asJson(values))).json();
}

export async function upload(path, query, body) {
  return (await request(withQuery(path, query), { method: "POST", body })).json();
}

export async function getFile(path, query) {
  return (await request(withQuery(path, query))).blob();
}

export async function postForFile(path, values) {
  return (await request(path, asJson(values))).blob();
}

export function withQuery(path, query = {}) {
  const given = Object.entries(query).filter(([, value]) => value != null);
  return given.length ? `${path}?${new URLSearchParams(given)}` : path;
}

/**
 * Wraps work that follows the user's typing. While it runs, further calls wait, and only the
 * last of them is made, so answers neither pile up nor overtake each other.
 */
export function latestOnly(work) {
  let isRunning = false;
  let isWanted = false;
  return async () => {
    isWanted = true;
    if (isRunning) return;
    isRunning = true;
    try {
      while (isWanted) {
        isWanted = false;
        await work();
      }
    } finally {
      isRunning = false;
    }
  };
}

function asJson(values) {
  const headers = { "Content-Type": "application/json" };
  return { method: "POST", headers, body: JSON.stringify(values) };
}

async function request(url, options) {
  const response = await fetch(url, options).catch(() => {
    throw new ApiError({ error: "The workbench does not answer. Is `spacy-disco serve` running?" });
  });
  if (response.ok) return response;
  const unexplained = { error: `The workbench failed (${response.status}). See its terminal.` };
  throw new ApiError(await response.json().catch(() => unexplained));
}
