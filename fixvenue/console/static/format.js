// How figures and names are written.

const SERIES = /^([A-Z0-9]{1,6})(\d\d)(\d\d)(\d\d)([CP])(\d{8})$/;
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
const WHOLE = new Intl.NumberFormat("en-US", { maximumFractionDigits: 0 });

export const count = (number) => WHOLE.format(number);
export const timeOfDay = (iso) => iso.slice(11, 23);
export const capitalised = (text) => text[0].toUpperCase() + text.slice(1);
export const party = (session) => (session === "simulated participant" ? "simulated" : session);

/** "XYZ 15 Jan 2027 50 put" for an options series; a stock is its own name. */
export function instrumentName(symbol) {
  const [, root, year, month, day, right, strike] = SERIES.exec(symbol) ?? [];
  if (!root) return symbol;
  return `${root} ${Number(day)} ${MONTHS[month - 1]} 20${year} ${strike / 1000} ${right === "P" ? "put" : "call"}`;
}

/** Pads each price with figure spaces, so that the decimal points of a column line up. */
export function aligner(prices) {
  const places = (price) => price.split(".")[1]?.length ?? 0;
  const most = Math.max(0, ...prices.map(places));
  return (price) => price + "\u2007".repeat(most - places(price));
}
