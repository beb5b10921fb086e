// The list of sentences to work through. One that is done stays in it, so that one can go back.

import { get, withQuery } from "../shared/api.js";
import { byId, fill, html, percent, scrollWithin } from "../shared/dom.js";
import { go, remember } from "../shared/navigation.js";
import { onState } from "../shared/state.js";

class Queue {
  /** The `q` and `syntax` of a query, or else a `status`. */
  source = {};
  #items = null;
  #hasMore = false;
  #current = null;

  async use(source) {
    if (this.#items && JSON.stringify(source) === JSON.stringify(this.source)) return;
    this.source = source;
    this.#items = [];
    byId("queue-kind").value = source.q ? "hits" : this.#status;
    fill(byId("queue-query"), source.q).hidden = !source.q;
    await this.#loadMore();
  }

  forget() {
    this.#items = null;
  }

  first() {
    return this.#items.find((item) => this.#isWaiting(item))?.number;
  }

  /** The number of the sentence before or after the current one. */
  async neighbour(by) {
    const place = this.#place() + by;
    if (place >= this.#items.length && this.#hasMore) await this.#loadMore();
    return this.#items[place]?.number;
  }

  /** The number of the next sentence that is still to do. */
  async nextWaiting() {
    const find = () => this.#items.slice(this.#place() + 1).find((item) => this.#isWaiting(item));
    while (!find() && this.#hasMore) await this.#loadMore();
    const passedOver = this.source.q || this.#status !== "open" ? undefined : this.first();
    return find()?.number ?? passedOver;
  }

  /** Takes note of the sentence in the editor, which may be null. */
  follow(sentence) {
    this.#current = sentence?.number ?? null;
    const item = this.#items?.[this.#place()];
    if (item) item.status = sentence.status;
    remember("/correct", { ...this.source, sentence: this.#current });
    this.#draw();
    const entry = byId("queued").querySelector("[aria-current]");
    if (entry) scrollWithin(byId("queued"), entry, 0, 48);
  }

  get #status() {
    return this.source.status ?? "open";
  }

  #place() {
    return this.#items?.findIndex((item) => item.number === this.#current);
  }

  #isWaiting(item) {
    return item.status === this.#status;
  }

  async #loadMore() {
    const items = this.#items;
    const offset = items.filter((item) => this.#isWaiting(item)).length;
    const page = await get("/api/queue", { ...this.source, offset, after: items.at(-1)?.number });
    const known = new Set(items.map((item) => item.number));
    const fresh = page.items.filter((item) => !known.has(item.number));
    items.push(...fresh);
    this.#hasMore = page.hasMore && fresh.length > 0;
    this.#draw();
  }

  #draw() {
    const button = html("button", { onclick: () => this.#loadMore() }, "Show more");
    const more = html("li.more", {}, button);
    fill(byId("queued"), this.#items?.map((item) => this.#entry(item)), this.#hasMore && more);
  }

  #entry({ number, file, id, text, doubt, status }) {
    const href = withQuery("/correct", { ...this.source, sentence: number });
    const sureness = doubt === null ? null : percent(1 - doubt);
    const title = "The parser's confidence in its weakest phrase";
    const badge =
      status === "open"
        ? sureness && html("span.sureness", { title }, sureness)
        : html(`span.badge.${status}`, {}, status);
    const link = html(
      `a.${status}`,
      { href, "aria-current": number === this.#current && "true" },
      html("span.text", { dir: "auto" }, text),
      html("span.row.faint", {}, html("span.grow", {}, `${file} · ${id}`), badge),
    );
    return html("li", {}, link);
  }
}

export const queue = new Queue();

byId("queue-kind").addEventListener("change", (event) => {
  queue.forget();
  go("/correct", { status: event.target.value === "open" ? null : event.target.value });
});
onState(({ counts, sentences }) => {
  byId("accepted-share").value = counts.accepted / (sentences || 1);
  const [accepted, all] = [counts.accepted, sentences].map((count) => count.toLocaleString("en"));
  fill(byId("accepted-count"), `${accepted} of ${all} accepted`);
});
