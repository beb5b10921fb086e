// Starts the page, and shows the screen that the address names.

import * as correct from "./correct/screen.js";
import * as parse from "./parse/screen.js";
import * as search from "./search/screen.js";
import { showKeys } from "./correct/keys.js";
import { byId, isTyping } from "./shared/dom.js";
import { onNavigation } from "./shared/navigation.js";
import { showState } from "./shared/shell.js";
import { onState, refreshState } from "./shared/state.js";
import { reportError } from "./shared/toasts.js";

const SCREENS = {
  "/": { id: "parse", title: "Parse", show: parse.show },
  "/search": { id: "search", title: "Search", show: search.show },
  "/correct": { id: "correct", title: "Correct", show: correct.show },
};

function showScreen() {
  const screen = SCREENS[location.pathname];
  for (const each of Object.values(SCREENS)) byId(each.id).hidden = each !== screen;
  for (const link of byId("screens").children) {
    const isCurrent = link.pathname === location.pathname;
    link.ariaCurrent = isCurrent ? "page" : null;
  }
  document.title = `${screen.title} · spacy-disco`;
  return screen.show(new URLSearchParams(location.search));
}

addEventListener("unhandledrejection", (event) => reportError(event.reason));
addEventListener("focus", () => refreshState().catch(() => {}));
addEventListener("keydown", (event) => {
  if (event.key === "?" && !isTyping(event)) showKeys();
});
byId("show-keys").addEventListener("click", showKeys);

onState(showState);
await refreshState();
onNavigation(showScreen);
showScreen();
