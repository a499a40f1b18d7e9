// All that the page knows. Panels draw from it, at most once a frame.

const MOST_MESSAGES = 2000;
const MOST_TRADES = 2000;
const MOST_QUOTES = 4000;
const SKIP_NOTE_MS = 5000;

export const store = {
  status: null, // GET /api/status
  choices: null, // GET /api/console
  state: null, // the latest sample
  symbol: null, // null until the user picks one, or the exchange has a book
  rate: 0,
  messages: [],
  trades: [],
  quotes: [],
  skippedAt: -Infinity,
  example: null, // while set, the market panels show this in place of the live exchange
  selected: null, // { orderId, message }, or either
};

const listeners = [];
let isDue = false;
let lastNumber = 0;
let rateMark = null;

export const onChange = (listener) => listeners.push(listener);
export const isSkipping = () => !store.example && performance.now() - store.skippedAt < SKIP_NOTE_MS;

export function changed(changes = {}) {
  Object.assign(store, changes);
  if (isDue) return;
  isDue = true;
  requestAnimationFrame(() => {
    isDue = false;
    if (store.state) for (const listener of listeners) listener(view());
  });
}

/** The market on show: the live one, or an example's. */
export function view() {
  const { state, messages, quotes } = store;
  if (store.example) return store.example;
  const trades = store.trades.filter((trade) => trade.symbol === state.book.symbol);
  return { book: state.book, time: state.time, phase: state.phase, messages, trades, quotes, now: chartTime() };
}

export function takeState(state) {
  if (state.book.symbol !== store.state?.book.symbol) store.quotes = [];
  store.state = state;
  if (state.symbols.length) store.symbol ??= state.book.symbol;
  const { bid, ask } = state.book.nbbo;
  const last = store.quotes.at(-1);
  if (last?.bid !== bid || last?.ask !== ask) store.quotes.push({ at: chartTime(), bid, ask });
  store.quotes = store.quotes.slice(-MOST_QUOTES);
  measureRate(state.messages);
  changed();
}

export function takeTraffic({ messages, trades, skipped, was_reset: wasReset, is_history: isHistory }) {
  if (isHistory) store.messages = [];
  if (isHistory || wasReset) store.trades = [];
  if (skipped && !isHistory) {
    store.skippedAt = performance.now();
    store.messages.push({ number: ++lastNumber, isGap: true });
  }
  // A manual clock stands still, so its trades are charted when they arrive, and earlier ones cannot be.
  const chartedAt = (trade) => (store.status.clock === "real" ? Date.parse(trade.time) : isHistory ? 0 : Date.now());
  changed({
    messages: [...store.messages, ...numbered(messages)].slice(-MOST_MESSAGES),
    trades: [...store.trades, ...trades.map((trade) => ({ ...trade, at: chartedAt(trade) }))].slice(-MOST_TRADES),
  });
}

export const numbered = (messages) => messages.map((message) => ({ ...message, number: ++lastNumber }));

const chartTime = () => (store.status.clock === "real" ? Date.parse(store.state.time) : Date.now());

function measureRate(total) {
  const now = performance.now();
  if (rateMark && now - rateMark.at < 1000) return;
  if (rateMark) store.rate = Math.max(0, ((total - rateMark.total) * 1000) / (now - rateMark.at));
  rateMark = { at: now, total };
}
