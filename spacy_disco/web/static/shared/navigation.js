// The address says what is shown, so it can be bookmarked, and the browser's Back works.

import { withQuery } from "./api.js";
import { byId } from "./dom.js";

let show = () => {};

export function onNavigation(listener) {
  show = listener;
  addEventListener("popstate", show);
  addEventListener("click", (event) => {
    const link = event.target.closest("a[href^='/']");
    if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    go(link.getAttribute("href"));
  });
}

export function go(path, query) {
  const address = withQuery(path, query);
  if (address !== location.pathname + location.search) history.pushState(null, "", address);
  return show();
}

/** Notes where a screen is, without showing it anew. Its tab leads back there. */
export function remember(path, query) {
  const address = withQuery(path, query);
  if (location.pathname === path) history.replaceState(null, "", address);
  const tab = [...byId("screens").children].find((link) => link.pathname === path);
  tab.setAttribute("href", address);
}
