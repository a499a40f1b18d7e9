// Says how an action went.

import { byId } from "./dom.js";

const SHOWN_MS = 6000;
let timer;

export function toast(text, isError = false) {
  const element = byId("toast");
  element.textContent = `${isError ? "✕" : "✓"} ${text}`;
  element.className = isError ? "bad" : "";
  element.hidden = false;
  clearTimeout(timer);
  timer = setTimeout(() => (element.hidden = true), isError ? SHOWN_MS : SHOWN_MS / 3);
}

/** Awaits a call to the API, and shows `done` or the refusal. */
export async function attempt(request, done) {
  try {
    const reply = await request;
    if (done) toast(done);
    return reply;
  } catch (error) {
    toast(error.message, true);
    return null;
  }
}
