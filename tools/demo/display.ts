import { styleText } from "node:util";
import type { LedgerEntry, LoggedRequest } from "../../emulator";
import { grouped } from "../../provider/core/money";
import type { Edit } from "./examples";

const SIGN_COLOURS: Record<string, "green" | "yellow" | "red" | undefined> = {
  "+": "green",
  "~": "yellow",
  "-": "red",
  "!": "red",
};

const hasColours = process.stdout.isTTY && process.stdout.hasColors();

export function heading(text: string): void {
  console.log(`\n${hasColours ? styleText("bold", text) : text}\n`);
}

export function show(lines: readonly string[]): void {
  for (const line of lines) {
    const colour = hasColours ? SIGN_COLOURS[line.trimStart().charAt(0)] : undefined;
    console.log(line === "" ? "" : `  ${colour ? styleText(colour, line) : line}`);
  }
}

/** The provider's blocks and Pulumi's summary, without the progress lines that come before them. */
export function previewLines(stdout: string): string[] {
  const blocks = /^ {2}pulumi:pulumi:Stack \(.*\):\n((?: {4}.*\n)+)/m.exec(stdout)?.[1] ?? "";
  const spaced = blocks.replace(/^ {4}/gm, "").replace(/\n(?! )/g, "\n\n");
  return `${spaced}${stdout.slice(stdout.lastIndexOf("Resources:"))}`.trimEnd().split("\n");
}

export function callLines(writes: readonly LoggedRequest[]): string[] {
  return writes.map(({ method, path, body }) => {
    const route = `${method.padEnd(4)} ${path.replace(/([\da-f]{6})[\da-f]{26}/, "$1…")}`;
    return `${route.padEnd(47)}${bodySummary(body ?? {})}`.trimEnd();
  });
}

function bodySummary(body: object): string {
  const parts = Object.entries(body).map(([name, value]: [string, unknown]) =>
    Array.isArray(value) ? `${name} (${value.length})` : `${name}: ${JSON.stringify(value)}`,
  );
  return parts.join(", ");
}

export function ledgerLines(collections: readonly LedgerEntry[], billings: readonly LedgerEntry[]): string[] {
  const line = (verb: string, { date, amount, currency, accountNumber }: LedgerEntry): string =>
    `${date}  ${grouped(amount).padStart(9)} ${currency}  ${verb} ${accountNumber}`;
  return [
    ...collections.map((entry) => line("collected from", entry)),
    ...billings.map((entry) => line("invoiced to", entry)),
  ].sort();
}

export function editLines({ example, why, line, replacement }: Edit): string[] {
  return [
    `examples/${example}/index.ts: ${why}`,
    `  - ${line}`,
    ...replacement.map((added) => `  + ${added}`),
  ];
}
