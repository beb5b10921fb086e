// Making elements. A string is always text here, and never markup.

export const byId = (id) => document.getElementById(id);

/** `html("a.button", {href, onclick}, "Text")`. Children that are null or false are left out. */
export function html(name, attributes, ...children) {
  return build((tag) => document.createElement(tag), name, attributes, children);
}

export function svg(name, attributes, ...children) {
  const create = (tag) => document.createElementNS("http://www.w3.org/2000/svg", tag);
  return build(create, name, attributes, children);
}

export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter((child) => child || child === 0));
  return element;
}

/** Whether a key is meant for a field or a dialog. */
export function isTyping(event) {
  return Boolean(event.target.closest("input, textarea, select, dialog"));
}

/** Opens a dialog, and tells whether it was closed with its button "ok". */
export function confirmed(dialog) {
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => resolve(dialog.returnValue === "ok"), { once: true });
  });
}

/** Brings an element into view, with margins. Unlike `scrollIntoView`, it leaves the page alone. */
export function scrollWithin(scroller, element, marginX, marginY) {
  const [view, box] = [scroller.getBoundingClientRect(), element.getBoundingClientRect()];
  const outside = (start, end, margin) =>
    Math.min(box[start] - margin - view[start], 0) || Math.max(box[end] + margin - view[end], 0);
  scroller.scrollBy(outside("left", "right", marginX), outside("top", "bottom", marginY));
}

export function counted(count, singular, plural = `${singular}s`) {
  return `${count.toLocaleString("en")} ${count === 1 ? singular : plural}`;
}

export const percent = (share) => `${Math.round(100 * share)}%`;

function build(create, name, attributes, children) {
  const [tag, ...classes] = name.split(".");
  const element = create(tag);
  if (classes.length) element.classList.add(...classes);
  for (const [key, value] of Object.entries(attributes ?? {})) {
    if (key.startsWith("on")) element.addEventListener(key.slice(2), value);
    else if (value !== false && value != null) element.setAttribute(key, value);
  }
  return fill(element, children);
}
