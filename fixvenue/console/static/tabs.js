// Turns each tabbed pane's sections into tabs. On a wide screen, some sections get a pane of their own.

import { byId, h } from "./dom.js";

const WIDE = matchMedia("(min-width: 1900px) and (min-height: 1100px)"); // as in layout.css
const tabOf = (section) => byId(`${section.id}-tab`);
const homes = new Map();

export function startTabs() {
  for (const pane of document.querySelectorAll(".tabbed")) {
    const list = pane.querySelector("[role=tablist]");
    for (const section of pane.querySelectorAll(":scope > section")) {
      const tab = h("button", { id: `${section.id}-tab`, role: "tab", "aria-controls": section.id }, section.ariaLabel);
      tab.addEventListener("click", () => showTab(section.id));
      list.append(tab);
      homes.set(section, pane);
    }
    list.addEventListener("keydown", (event) => moveAmong(list, event));
    showTab(pane.querySelector("section").id);
  }
  WIDE.addEventListener("change", arrange);
  arrange();
}

/** A section hears "shown" and "left". */
export function showTab(id) {
  for (const section of byId(id).closest(".tabbed")?.querySelectorAll(":scope > section") ?? []) {
    const isChosen = section.id === id;
    const wasChosen = !section.hidden;
    section.hidden = !isChosen;
    section.role = "tabpanel";
    tabOf(section).ariaSelected = String(isChosen);
    tabOf(section).tabIndex = isChosen ? 0 : -1;
    if (isChosen !== wasChosen) section.dispatchEvent(new Event(isChosen ? "shown" : "left"));
  }
}

function moveAmong(list, event) {
  const step = { ArrowRight: 1, ArrowLeft: -1 }[event.key];
  if (!step) return;
  const tabs = [...list.children].filter((tab) => !tab.hidden);
  const next = tabs.at((tabs.indexOf(event.target) + step) % tabs.length);
  next.click();
  next.focus();
}

function arrange() {
  for (const [section, pane] of homes) {
    if (!section.dataset.wide) continue;
    if (!section.hidden) showTab(pane.querySelector("section").id);
    (WIDE.matches ? byId(section.dataset.wide) : pane).append(section);
    section.hidden = !WIDE.matches;
    section.role = WIDE.matches ? "region" : "tabpanel";
    tabOf(section).hidden = WIDE.matches;
  }
}
