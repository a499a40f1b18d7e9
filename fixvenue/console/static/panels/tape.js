// The trades in the chosen symbol, newest first, with who removed liquidity.

import { byId, classes, empty, h, render, table } from "../dom.js";
import { aligner, count, party, timeOfDay } from "../format.js";
import { isSkipping, onChange, store } from "../store.js";

const MOST_ROWS = 100;
const HEADINGS = { Time: "time", Size: "number size", Price: "number", Removed: "remover", Added: "" };

export function startTape() {
  onChange(draw);
}

function draw({ trades, book }) {
  byId("tape-note").textContent = isSkipping() ? "Under load: showing a sample" : "";
  const latest = trades.slice(-MOST_ROWS).reverse();
  const align = aligner(latest.map((trade) => trade.price));
  const advice = !store.example && "Send a buy and a sell at one price. Each trade shows who removed liquidity.";
  const rows = latest.map((trade) => row(trade, align));
  render(byId("tape"), rows.length ? table(HEADINGS, rows) : empty(`No trades in ${book.symbol} yet`, advice));
}

function row({ exec_id: id, time, size, price, remover, adder, routed_to: market, is_swap: isSwap, rule }, align) {
  const isSelected = store.selected?.orderId === remover.order_id;
  const swap = `The resting ${rule} order removed, and the Post Only order added`;
  return h(
    "tr",
    { "data-key": id, "data-order": remover.order_id, tabindex: -1, class: classes(isSelected && "selected") },
    h("td", { class: "time" }, timeOfDay(time)),
    h("td", { class: "number" }, count(size)),
    h("td", { class: "number" }, align(price)),
    h(
      "td",
      { title: remover.session },
      h("span", { class: `side ${remover.side}` }, remover.side === "buy" ? "▲ Buy" : "▼ Sell"),
      isSwap && h("span", { class: "flag swap", title: swap }, "Swap"),
      party(remover.session),
    ),
    h("td", { title: adder?.session ?? `Routed to ${market}` }, adder ? party(adder.session) : `↗ ${market}`),
  );
}
