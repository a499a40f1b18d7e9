// Keeps the WebSocket open, asking for the token and reconnecting as needed.

import { call, keepToken, token } from "./api.js";
import { byId } from "./dom.js";
import { changed, store, takeState, takeTraffic } from "./store.js";
import { toast } from "./toast.js";

const FIRST_RETRY_MS = 250;
const LAST_RETRY_MS = 3000;

const connectListeners = [];
let socket = null;
let retryMs = FIRST_RETRY_MS;
let subscriptions = 0;
let current = null; // the subscription whose samples are shown
let asked = null; // the one that will replace it, if the exchange accepts its symbol

export const onConnect = (listener) => connectListeners.push(listener);

export function startConnection() {
  byId("token-dialog").addEventListener("cancel", (event) => event.preventDefault());
  byId("token-form").addEventListener("submit", (event) => {
    event.preventDefault();
    keepToken(byId("token").value);
    byId("token").value = "";
    connect();
  });
  store.symbol = new URLSearchParams(location.hash.slice(1)).get("symbol");
  connect();
}

/** With no symbol, the exchange picks its newest. */
export function watch(symbol, startWalk = false) {
  if (socket?.readyState !== WebSocket.OPEN) return;
  if (asked) send({ op: "unsubscribe", id: asked.id });
  asked = { id: `state-${++subscriptions}`, symbol };
  send({ op: "subscribe", channel: "console", ...asked, start_walk: startWalk });
}

const send = (request) => socket.send(JSON.stringify(request));

async function connect() {
  try {
    const status = await call("GET", "status");
    // Another product names its instruments another way.
    if (store.status && store.status.product !== status.product) store.symbol = null;
    changed({ status, choices: await call("GET", "console") });
  } catch (error) {
    return error.status === 401 ? askForToken() : retry();
  }
  byId("token-dialog").close();
  const hex = (text) => [...text].map((character) => character.charCodeAt(0).toString(16)).join("");
  const address = new URL("api/stream", location.href.replace(/^http/, "ws"));
  socket = new WebSocket(address, token() ? ["fixvenue", `bearer.${hex(token())}`] : []);
  socket.onopen = opened;
  socket.onmessage = (event) => receive(JSON.parse(event.data));
  socket.onclose = retry;
}

function opened() {
  retryMs = FIRST_RETRY_MS;
  current = asked = null;
  show("live", "● Live");
  watch(store.symbol);
  send({ op: "subscribe", id: "traffic", channel: "traffic" });
  for (const listener of connectListeners) listener();
}

function receive(message) {
  if (message.type === "traffic") return takeTraffic(message);
  if (message.id === asked?.id) {
    if (message.type === "error") return refuseSymbol(message.error);
    if (current) send({ op: "unsubscribe", id: current.id });
    [current, asked] = [asked, null];
    store.symbol = current.symbol;
    history.replaceState(null, "", current.symbol ? `#${new URLSearchParams({ symbol: current.symbol })}` : "#");
  }
  if (message.type !== "state" || message.id !== current?.id) return;
  takeState(message);
  if (store.symbol && !current.symbol && !asked) watch(store.symbol);
}

function refuseSymbol(reason) {
  toast(reason, true);
  const { symbol } = asked;
  asked = null;
  if (symbol && !current) watch(null);
}

function retry() {
  show("offline", "○ Reconnecting");
  setTimeout(connect, retryMs);
  retryMs = Math.min(LAST_RETRY_MS, 2 * retryMs);
}

function askForToken() {
  show("offline", "○ Needs the token");
  byId("token-error").hidden = !token();
  if (!byId("token-dialog").open) byId("token-dialog").showModal();
}

function show(state, text) {
  document.body.dataset.connection = state;
  byId("connection").textContent = text;
}
