// Single keys that jump to a panel, and arrows that move within a list.

import { byId, h, render } from "./dom.js";
import { showTab } from "./tabs.js";

// Key, what it reaches, the tab to show, and the element to focus.
const JUMPS = [
  ["s", "Symbol", null, "#symbol"],
  ["t", "Ticket; Enter sends", "ticket", "#ticket-form select"],
  ["m", "Market controls", "market", "#away-form input"],
  ["e", "Filed examples", "examples", "#example"],
  ["l", "Ladder", null, "#ladder"],
  ["p", "Tape", null, "#tape"],
  ["f", "FIX messages", "fix", "#messages"],
  ["/", "Search the messages", "fix", "#search"],
  ["n", "Sessions", "sessions", "#sessions"],
  ["c", "Certification", "certification", "#certification"],
  ["x", "Explanation", null, "#inspector"],
];
const OTHER_KEYS = [
  ["↑ ↓", "Move among orders, trades or messages"],
  ["Enter", "Explain the one in focus"],
  ["Esc", "Leave a field, so that these keys work"],
];

export function startKeyboard() {
  const keys = [...JUMPS, ...OTHER_KEYS].map(([key, what]) => [h("dt", {}, h("kbd", {}, key)), h("dd", {}, what)]);
  render(byId("keys"), keys);
  byId("sessions").tabIndex = byId("certification").tabIndex = 0;
  byId("show-keys").addEventListener("click", () => byId("keys-dialog").showModal());
  document.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || document.querySelector("dialog[open]")) return;
    if (act(event.key, event.target)) event.preventDefault();
  });
}

function act(key, target) {
  if (target.matches("input:not([type=checkbox]), select")) {
    if (key === "Escape") target.blur();
    if (key !== "Enter" || !target.matches("form select")) return false;
    target.form.requestSubmit();
    return true;
  }
  const list = target.closest("[data-list]");
  const jump = JUMPS.find(([each]) => each === key);
  if (list && (key === "ArrowDown" || key === "ArrowUp")) return moveWithin(list, target, key === "ArrowDown" ? 1 : -1);
  if (key === "Enter" && target.matches("tr[tabindex]")) target.click();
  else if (key === "?") byId("keys-dialog").showModal();
  else if (jump) jumpTo(jump[2], jump[3]);
  else return false;
  return true;
}

function jumpTo(tab, selector) {
  if (tab) showTab(tab);
  const element = document.querySelector(selector);
  element?.focus();
  element?.select?.();
}

function moveWithin(list, target, step) {
  const items = [...list.querySelectorAll("[tabindex]")];
  items[items.includes(target) ? items.indexOf(target) + step : 0]?.focus();
  return items.length > 0;
}
