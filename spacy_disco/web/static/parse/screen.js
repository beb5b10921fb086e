// The screen Parse: the trees follow the text as it is typed.

import { latestOnly, post } from "../shared/api.js";
import { byId, counted, fill, html } from "../shared/dom.js";
import { onJobEnd, state } from "../shared/state.js";
import "./adding.js";
import { sentenceCard } from "./sentence.js";

const PAUSE_MILLISECONDS = 120;
const SENT_CHARACTERS = 10_000;
const SAMPLES = {
  de: ["Die Versicherung kann man sparen.", "Darüber hat sie lange nachgedacht."],
  en: ["What did the owl want to say?", "I saw the man with the telescope."],
  nl: ["Dat boek heb ik nooit willen lezen.", "Zij heeft er lang over nagedacht."],
};

const field = byId("text");
let timer;

const update = latestOnly(async () => {
  const text = field.value.trim().slice(0, SENT_CHARACTERS).toWellFormed();
  const { sentences, hasMore } = await post("/api/preview", { text });
  const count = counted(sentences.length, "sentence");
  const note = hasMore ? `The first ${count}. Add the text to the corpus to parse it all.` : count;
  fill(byId("parse-note"), sentences.length > 0 && note);
  fill(byId("parses"), sentences.map(sentenceCard));
  byId("parse-empty").hidden = sentences.length > 0;
});

function changed() {
  byId("add-text").disabled = !field.value.trim();
  clearTimeout(timer);
  timer = setTimeout(update, PAUSE_MILLISECONDS);
}

function sample(text) {
  const use = () => {
    field.value = text;
    changed();
  };
  return html("button", { onclick: use }, text);
}

export function show() {
  fill(byId("samples"), (SAMPLES[state.lang] ?? []).map(sample));
  field.focus();
  // A browser keeps the text when the page is loaded again.
  if (field.value && !byId("parses").children.length) changed();
}

field.addEventListener("input", changed);
onJobEnd((key) => key === "retraining" && update());
