// Steps through a filed example. While this tab is open, the market panels show the example's scratch exchange.

import { call, path } from "../api.js";
import { byId, h, onClick, render } from "../dom.js";
import { changed, numbered } from "../store.js";
import { capitalised } from "../format.js";
import { attempt } from "../toast.js";

const select = byId("example");
let example = null;
let taken = 0; // steps

export function startExamples() {
  byId("examples").addEventListener("shown", enter);
  byId("examples").addEventListener("left", () => {
    byId("scratch").hidden = true;
    changed({ example: null, selected: null });
  });
  select.addEventListener("change", open);
  select.addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    byId("example-next").focus();
  });
  byId("example-back").addEventListener("click", () => example && goTo(Math.max(1, taken - 1)));
  byId("example-next").addEventListener("click", next);
  onClick(byId("example-script"), "step", (step) => goTo(Number(step)));
}

async function enter() {
  if (example) return goTo(taken);
  const { examples } = (await attempt(call("GET", "console/examples"))) ?? {};
  if (!examples) return;
  const groups = [...new Set(examples.map(({ group }) => group))];
  const options = (group) =>
    examples.filter((each) => each.group === group).map(({ id, title }) => h("option", { value: id }, title));
  render(
    select,
    groups.map((group) => h("optgroup", { label: capitalised(group) }, options(group))),
  );
  open();
}

async function open() {
  const played = await attempt(call("GET", path`console/examples/${select.value}`));
  if (played?.id !== select.value) return;
  example = played;
  for (const step of example.steps) step.messages = numbered(step.messages);
  goTo(1);
}

function next() {
  if (!example) return;
  if (taken < example.steps.length) return goTo(taken + 1);
  select.selectedIndex = (select.selectedIndex + 1) % select.length;
  open();
}

function goTo(step) {
  if (byId("examples").hidden) return;
  taken = step;
  const steps = example.steps.slice(0, taken);
  const { book, time, phase, orders } = steps.at(-1);
  changed({
    example: {
      venue: example.venue,
      as_of: example.as_of,
      book,
      time,
      phase,
      orders,
      messages: steps.flatMap(({ messages }) => messages),
      trades: steps.flatMap(({ trades }, at) => trades.map((trade) => ({ ...trade, at: at + 0.5 }))),
      quotes: steps.map((each, at) => ({ ...each.book.nbbo, at })),
      now: taken,
      steps: example.steps.length,
    },
    selected: orders.length ? { orderId: orders.at(-1).order_id } : null,
  });
  draw();
}

function draw() {
  const { title, citation, venue, as_of: asOf, settings, steps, id } = example;
  const setup = [`${venue.toUpperCase()}, ${asOf ? `the rules of ${asOf}` : "the newest rules"}`, ...settings].join(
    "; ",
  );
  byId("scratch").hidden = false;
  byId("scratch").textContent = `Example, on a scratch exchange (${setup}). Your own books are untouched.`;
  byId("example-next").textContent = taken < steps.length ? "Next step ▶" : "Next example ▶";
  byId("example-back").disabled = taken === 1;
  render(
    byId("example-script"),
    h("h4", {}, title),
    h("p", { class: "hint" }, citation),
    h("ol", {}, steps.map(scriptLine)),
    h("p", { class: "hint" }, `From ${id.split(":")[0]}.scenario`),
  );
  byId("example-script").querySelector("[aria-current]").scrollIntoView({ block: "nearest" });
}

function scriptLine({ line, text, notice }, at) {
  const isTaken = at < taken;
  return h(
    "li",
    { class: isTaken && "taken", "aria-current": at === taken - 1 && "step" },
    h(
      "button",
      { "data-step": at + 1 },
      h("small", { title: "Its line in the file" }, line),
      h("code", {}, text),
      isTaken && "✓",
    ),
    isTaken && notice.map((outcome) => h("p", {}, h("small", {}, "Notice "), outcome)),
  );
}
