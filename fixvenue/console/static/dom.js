// Builds and updates elements. A string only ever becomes a text node, never markup.

const SVG = "http://www.w3.org/2000/svg";

export const byId = (id) => document.getElementById(id);
export const h = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);
export const svg = (tag, attributes, ...children) => fill(document.createElementNS(SVG, tag), attributes, children);
export const classes = (...names) => names.filter(Boolean).join(" ");

/** Makes `parent` hold these children. It changes only what differs, so that focus, selection and clicks survive. */
export function render(parent, ...children) {
  patchChildren(parent, fill(document.createDocumentFragment(), {}, children));
}

/** Calls `handler` with the value, and the element, of any `data-NAME` that is clicked within `parent`. */
export function onClick(parent, name, handler) {
  parent.addEventListener("click", (event) => {
    const target = event.target.closest(`[data-${name}]`);
    if (target) handler(target.getAttribute(`data-${name}`), target);
  });
}

/** `headings` maps each column's title to its class. */
export function table(headings, rows) {
  const cells = Object.entries(headings).map(([title, name]) => h("th", { class: name, scope: "col" }, title));
  return h("table", {}, h("thead", {}, h("tr", {}, cells)), h("tbody", {}, rows));
}

export const empty = (title, ...advice) => h("div", { class: "empty" }, h("b", {}, title), h("p", {}, advice));

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (isPresent(value)) element.setAttribute(name, value === true ? "" : value);
  }
  element.append(...children.flat(Infinity).filter((child) => isPresent(child) && child !== ""));
  return element;
}

const isPresent = (value) => value !== null && value !== undefined && value !== false;
const keyOf = (node) => node.dataset?.key;

function patchChildren(parent, wanted) {
  const nodes = [...wanted.childNodes];
  const wantedKeys = new Set(nodes.map(keyOf));
  const keyed = new Map();
  for (const child of [...parent.childNodes].filter(keyOf)) {
    if (wantedKeys.has(keyOf(child))) keyed.set(keyOf(child), child);
    else child.remove();
  }
  let at = parent.firstChild;
  for (const node of nodes) {
    const old = keyOf(node) ? keyed.get(keyOf(node)) : at && !keyOf(at) && at.nodeName === node.nodeName && at;
    if (old) patch(old, node);
    if (old && old === at) at = at.nextSibling;
    else parent.insertBefore(old || node, at);
  }
  while (at) {
    const next = at.nextSibling;
    at.remove();
    at = next;
  }
}

function patch(old, node) {
  if (old.isEqualNode(node)) return;
  if (old.nodeType === Node.TEXT_NODE) {
    old.data = node.data;
    return;
  }
  for (const name of old.getAttributeNames()) if (!node.hasAttribute(name)) old.removeAttribute(name);
  for (const { name, value } of node.attributes) if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  patchChildren(old, node);
}
