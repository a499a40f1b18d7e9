// The checklist of a running `fixvenue certify-client`.

import { call } from "../api.js";
import { onConnect } from "../connection.js";
import { byId, empty, h, render, table } from "../dom.js";
import { showTab } from "../tabs.js";

const POLL_MS = 500;
const STATUSES = {
  pending: ["○ Pending", ""],
  passed: ["✓ Passed", "good"],
  failed: ["✕ Failed", "bad"],
  "not attempted": ["– Not attempted", "hint"],
};

let timer;
let isShowing = false;

export function startCertification() {
  drawAdvice();
  onConnect(poll);
}

async function poll() {
  clearTimeout(timer);
  try {
    const checklist = await call("GET", "certification");
    if (!isShowing) showTab("certification");
    isShowing = true;
    draw(checklist);
    if (!checklist.finished) timer = setTimeout(poll, POLL_MS);
  } catch (error) {
    // On any other error the last checklist stays, since a certification ends by stopping its exchange.
    if (error.status === 404) drawAdvice();
  }
}

function drawAdvice() {
  isShowing = false;
  byId("certification-tab").textContent = "Certification";
  const advice = [
    "Start ",
    h("code", {}, "fixvenue certify-client"),
    " and open its console to follow your client through the checklist.",
  ];
  render(byId("certification"), empty("No certification is running", advice));
}

function draw({ steps, session, finished }) {
  const passed = steps.filter(({ status }) => status === "passed").length;
  const progress = finished ? "Finished" : session ? "Running" : "Waiting for a client to log on";
  byId("certification-tab").textContent = `Certification (${passed}/${steps.length})`;
  render(
    byId("certification"),
    h(
      "p",
      { class: "progress" },
      h("b", {}, progress),
      session && ` · ${session}`,
      ` · ${passed} of ${steps.length} passed`,
    ),
    table({ Result: "state", Step: "step", "What to do, and what was seen": "" }, steps.map(row)),
  );
}

function row({ id, title, status, instruction, detail }) {
  const [text, name] = STATUSES[status] ?? [status, ""];
  return h(
    "tr",
    { "data-key": id },
    h("td", { class: name }, text),
    h("td", { class: "notes" }, title),
    h(
      "td",
      { class: "notes" },
      status !== "passed" && h("p", {}, instruction),
      detail && h("p", { class: name }, detail),
    ),
  );
}
