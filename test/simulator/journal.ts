import { inspect } from "node:util";
import { AGREEMENT_FIELD, termsOf } from "./oracle/ledger";

// How a history reads to a person.

export const literal = (value) => inspect(value, { depth: 9, breakLength: Infinity, compact: true });

const indented = (text, spaces) => text.replace(/^/gm, " ".repeat(spaces));

export function declarationText({ name, type, args: { customFields, ...args }, ...options }) {
  return `${name} (${customFields[AGREEMENT_FIELD]}) = ${literal(args)}${Object.keys(options).length > 0 ? ` ${literal(options)}` : ""}`;
}

export function flagsText({ replace = [], target = [], continueOnError, refresh }) {
  const flags = [
    ...replace.map((name) => `--replace ${name}`),
    ...target.map((name) => `--target ${name}`),
    ...(continueOnError ? ["--continue-on-error"] : []),
    ...(refresh ? ["--refresh"] : []),
  ];
  return flags.map((flag) => ` ${flag}`).join("");
}

/** Puts a schedule's number, or an item's date, in place of each id. */
export function withoutIds(text, schedules) {
  const names = new Map();
  for (const { id, number, record } of schedules.values()) {
    names.set(id, number);
    for (const item of record.items)
      names.set(item.id, `<${item.scheduledDate ?? item.runDate ?? item.name}>`);
  }
  return text.replace(/[\da-f]{32}/g, (id) => names.get(id) ?? id.slice(0, 6));
}

export function requestText(method, path, body) {
  return `${method} ${path}${body === undefined || literal(body) === "{}" ? "" : ` ${literal(body)}`}`;
}

export function resultText({ output, errors, writes, isKilled }, schedulesBefore, lastOutput) {
  const sent = writes.map(({ method, path, body, status, fault }) =>
    withoutIds(
      `> ${requestText(method, path, body)}${status === 200 && !fault ? "" : `  [${fault ?? status}]`}`,
      schedulesBefore,
    ),
  );
  const lines = [
    output && output === lastOutput ? "(as above)" : output,
    ...sent,
    ...errors.map((error) => `error: ${error}`),
    isKilled ? "the process is killed" : "",
  ].filter(Boolean);
  return lines.map((line) => `\n${indented(line, 4)}`).join("");
}

export function tenantText(schedules) {
  const line = ({ number, record, charges }) => {
    const items = record.items.map((item) => {
      const charge = charges.find(({ id }) => id === item.id);
      const extras = [
        charge?.currency === "USD" ? "" : charge?.currency,
        charge?.method,
        item.status === "Pending" ? "" : item.status,
      ];
      return [charge ? termsOf(charge) : `${item.scheduledDate} ${item.amount}`, ...extras]
        .filter(Boolean)
        .join(" ");
    });
    return `= ${number}${record.paused ? " (paused)" : ""}: ${items.sort().join(" | ")}`;
  };
  return [...schedules.values()].map(line);
}
