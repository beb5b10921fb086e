// Counts as a table, with a bar chart in its last column.

import { byId, counted, fill, html } from "../shared/dom.js";
import { state } from "../shared/state.js";

const RATE_DIGITS = { minimumSignificantDigits: 3, maximumSignificantDigits: 3 };
const HEADINGS = { per_1000_words: "per 1,000 words" };

export function showGroupings(names, current) {
  const group = (label, prefix) =>
    html(
      "optgroup",
      { label },
      state.attributes.map((name) => html("option", { value: prefix + name }, prefix + name)),
    );
  fill(
    byId("by"),
    html("option", { value: "file" }, "file"),
    names.map((name) => group(`The node named ${name}`, `${name}.`)),
    group("The match", ""),
  );
  byId("by").value = current ?? "file";
}

export function countsTable({ columns, rows, total, allRows }) {
  // Files differ in size, so their bars show rates.
  const charted = columns[0] === "file" ? "per_1000_words" : "matches";
  const valueOf = (row) => Number(row[columns.indexOf(charted)]);
  const largest = Math.max(...rows.map(valueOf));
  const heading = (name) => HEADINGS[name] ?? name;

  const cells = ([key, ...numbers]) => [
    html("th", { scope: "row", title: key }, String(key ?? "") || html("span.faint", {}, "none")),
    numbers.map((value, place) => html("td", {}, formatted(value, columns[place + 1]))),
  ];
  const bar = (row) => {
    const element = html("div.count-bar");
    element.style.width = `${(100 * valueOf(row)) / (largest || 1)}%`;
    return html("td.chart", {}, element);
  };
  const headings = columns.map((name) => html("th", { scope: "col" }, heading(name)));
  const table = html(
    "table.counts",
    {},
    html("thead", {}, html("tr", {}, headings, html("th.chart", {}, heading(charted)))),
    html("tbody", {}, rows.map((row) => html("tr", {}, cells(row), bar(row)))),
    html("tfoot", {}, html("tr", {}, cells(total), html("td"))),
  );
  const rest = `These are the first ${rows.length} of ${counted(allRows, "row")}. The CSV has all.`;
  const note = allRows > rows.length && html("p.unshown.faint", {}, rest);
  return [html("div.scroller", {}, table), note];
}

function formatted(value, column) {
  const digits = column === "per_1000_words" ? RATE_DIGITS : {};
  return value?.toLocaleString("en", digits);
}
