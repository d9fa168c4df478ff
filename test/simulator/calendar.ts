// Dates and money, written apart from the provider's so that the two cannot share a mistake.

const DAY_MS = 86_400_000;
const DAYS_IN = { Weekly: 7, BiWeekly: 14 };

const dateAt = (epochMs) => new Date(epochMs).toISOString().slice(0, 10);

export const plusDays = (date, days) => dateAt(Date.parse(date) + days * DAY_MS);

/** `count` periods on. A day that the month lacks becomes its last, as does every day with `monthEnd`. */
export function plusPeriods(date, period, count, monthEnd = false) {
  if (period !== "Monthly") return plusDays(date, count * DAYS_IN[period]);
  const [year, month, day] = date.split("-").map(Number);
  const lastDay = new Date(Date.UTC(year, month + count, 0)).getUTCDate();
  return dateAt(Date.UTC(year, month - 1 + count, monthEnd ? lastDay : Math.min(day, lastDay)));
}

/** An amount or a percentage as a whole number of hundredths. */
export function hundredths(value) {
  const [whole, decimals = ""] = String(value).split(".");
  return Number(whole + decimals.padEnd(2, "0"));
}

export function fromHundredths(count) {
  const digits = String(count).padStart(3, "0");
  return Number(`${digits.slice(0, -2)}.${digits.slice(-2)}`);
}

export const plusAmount = (amount, change) =>
  fromHundredths(Math.max(100, hundredths(amount) + hundredths(change)));

export const totalOf = (charges) => charges.reduce((total, { size }) => total + size, 0);
