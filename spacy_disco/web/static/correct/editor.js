// The sentence that is being corrected. The server makes and saves each change.

import { get, post } from "../shared/api.js";
import { byId, fill, html } from "../shared/dom.js";
import { Figure } from "../shared/figure.js";
import { refreshState, state } from "../shared/state.js";
import { reportError, toast } from "../shared/toasts.js";
import { showDecisions, showInspector } from "./details.js";
import { queue } from "./queue.js";
import { Selection } from "./selection.js";

class Editor extends EventTarget {
  sentence = null;
  figure = null;
  selection = null;
  /** The nodes for which a new parent is being chosen. */
  moving = null;
  /** The sentence that was just accepted or skipped, for undo to lead back to. */
  left = null;
  #turns = Promise.resolve();
  #failures = 0;

  /**
   * Keys may come faster than answers, so each action waits for those before it. If one fails,
   * those that wait are dropped: they were meant for another tree than the one that is there.
   */
  inTurn(action) {
    const failures = this.#failures;
    this.#turns = this.#turns.then(async () => {
      if (failures !== this.#failures) return;
      try {
        await action();
      } catch (error) {
        this.#failures += 1;
        reportError(error);
      }
      if (this.sentence) this.#drawSelection();
    });
  }

  /** Without a number, says that the queue is done. */
  async open(number) {
    const sentence = number ? await get("/api/sentence", { number }) : null;
    this.sentence = this.left = null;
    byId("editor").hidden = !sentence;
    byId("correct-empty").hidden = Boolean(sentence);
    if (!sentence) return showEnd();
    this.#show(sentence);
    fill(byId("saved"), !state.isWritable && "The corpus is read-only.");
    byId("stage").focus({ preventScroll: true });
  }

  /** Retraining has parsed the sentence again. If the tree is the same, work on it may go on. */
  async catchUp() {
    const shown = this.sentence;
    const stored = await get("/api/sentence", { number: shown.number });
    if (contentOf(stored) === contentOf(shown)) shown.revision = stored.revision;
  }

  edit(action, values = {}) {
    return this.#change("/api/edit", { action, nodes: this.selection.targets, ...values });
  }

  step(action) {
    return this.#change("/api/step", { action });
  }

  async #change(path, values) {
    const { number, revision, status } = this.sentence;
    fill(byId("saved"), "Saving…");
    let changed;
    try {
      changed = await post(path, { number, revision, ...values });
    } catch (error) {
      fill(byId("saved"), html("span.unsaved", {}, "The last action was not saved"));
      if (error.details?.current) this.#show(error.details.current);
      throw error;
    }
    if (changed.status !== status) await refreshState();
    if (number !== this.sentence?.number) return;
    this.left = null;
    this.#show(changed);
    fill(byId("saved"), "Saved");
    if (changed.notice) toast(changed.notice);
  }

  #show(sentence) {
    const before = this.sentence && this.figure;
    const word = before?.picture.nodes[this.selection.cursor].words[0] ?? 0;
    const scrolled = [before?.scroller.scrollLeft ?? 0, before?.scroller.scrollTop ?? 0];
    this.sentence = sentence;
    this.moving = null;
    this.figure = new Figure(sentence.picture);
    this.selection = new Selection(sentence.picture, sentence.selection);
    if (!sentence.selection?.length) this.selection.toWord(word);
    this.figure.mark("kept", sentence.kept);
    this.figure.mark("kept-function", sentence.withFunction);
    fill(byId("stage"), this.figure.element);
    this.figure.scroller.scrollTo(...scrolled);
    fill(byId("sentence-name"), `${sentence.file} · ${sentence.id}`);
    fill(byId("sentence-status"), sentence.status).className = `badge ${sentence.status}`;
    showDecisions(sentence, (values) => this.inTurn(() => this.edit("release", values)));
    queue.follow(sentence);
    this.#drawSelection();
  }

  #drawSelection() {
    const { figure, selection, moving } = this;
    figure.mark("cursor", [selection.cursor]);
    figure.mark("selected", moving ?? selection.selected);
    figure.markBelow("chosen", moving ?? selection.targets);
    figure.reveal(selection.cursor);
    byId("stage").classList.toggle("moving", Boolean(moving));
    showInspector(this.sentence, selection, moving);
    this.dispatchEvent(new Event("change"));
  }
}

/** All but the confidences. */
function contentOf({ picture, status, kept, withFunction, bans }) {
  const nodes = picture.nodes.map((node) => [node.label, node.function, node.words]);
  return JSON.stringify([nodes, status, kept, withFunction, bans]);
}

function showEnd() {
  queue.follow(null);
  fill(
    byId("correct-empty"),
    html("h1", {}, "Nothing is left in this queue"),
    html("p", {}, "Export the accepted trees, retrain the parser on them, or add another text."),
  );
}

export const editor = new Editor();
