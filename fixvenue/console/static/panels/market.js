// Controls for the away quote, halts, the phase, the clock and a reset.

import { call, path } from "../api.js";
import { byId, h, onClick, render } from "../dom.js";
import { capitalised } from "../format.js";
import { onChange, store } from "../store.js";
import { attempt } from "../toast.js";

const PHASES = ["pre-open", "open", "closed"];

const symbol = () => store.state.book.symbol;

export function startMarket() {
  onSubmit("away-form", ({ market, bid, ask, bid_size: bidSize, ask_size: askSize }) => {
    const quote = { market, bid: bid || null, ask: ask || null, bid_size: Number(bidSize), ask_size: Number(askSize) };
    attempt(call("PUT", path`away/${symbol()}`, quote), `${market}'s quote in ${symbol()} is set`);
  });
  onSubmit("clock-form", ({ ms }) => attempt(call("POST", "clock", { advance_ms: Number(ms) })));
  onClick(byId("trading"), "phase", (phase) => attempt(call("PUT", "phase", { phase })));
  onClick(byId("trading"), "halt", (halt) =>
    attempt(call("PUT", path`instruments/${symbol()}`, { halted: halt === "yes" })),
  );
  byId("reset").addEventListener("click", () => {
    if (confirm("Remove every order and quote? Clients get no reports."))
      attempt(call("POST", "reset"), "The books are empty");
  });
  onChange(draw);
}

function onSubmit(id, action) {
  byId(id).addEventListener("submit", (event) => {
    event.preventDefault();
    action(Object.fromEntries(new FormData(event.target)));
  });
}

function draw() {
  const { phase, book } = store.state;
  const isManual = store.status.clock === "manual";
  byId("market").inert = Boolean(store.example); // these act on the live exchange, which is then not on show
  byId("clock-form").hidden = !isManual;
  byId("clock-hint").hidden = isManual;
  render(
    byId("trading"),
    PHASES.map((each) =>
      h("button", { "data-phase": each, "aria-pressed": String(each === phase) }, capitalised(each)),
    ),
    h("button", { "data-halt": book.halted ? "no" : "yes" }, `${book.halted ? "Resume" : "Halt"} ${book.symbol}`),
  );
}
