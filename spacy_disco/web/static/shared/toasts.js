// Short messages that go away by themselves.

import { byId, fill, html } from "./dom.js";

const MILLISECONDS = { notice: 4000, error: 12000 };

export function toast(message, kind = "notice") {
  const element = html(`p.toast.${kind}`, { onclick: () => element.remove() }, message);
  fill(byId("toasts"), element);
  setTimeout(() => element.remove(), MILLISECONDS[kind]);
}

export function reportError(error) {
  toast(error.message, "error");
}
