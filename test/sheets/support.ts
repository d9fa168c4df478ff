import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { expect } from "chai";
import { readBook, requestFor, SheetError } from "../../sheets";
import { problemText } from "../../sheets/problems";

export const fixture = (name) => readFileSync(path.join(__dirname, "fixtures", name));

export const lines = (...rows) => `${rows.join("\n")}\n`;

/** A temporary folder that holds some files, by relative path. */
export function folderWith(files) {
  const folder = mkdtempSync(path.join(tmpdir(), "sheets-"));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    writeFileSync(path.join(folder, name), content as string);
  }
  return folder;
}

export const remove = (folder) => rmSync(folder, { recursive: true, force: true });

/** Reads some files, or the content of one that is called plans.csv. */
export function bookOf(content, { paths = ["."], ...options } = {}) {
  const isOne = typeof content === "string" || Buffer.isBuffer(content);
  const base = folderWith(isOne ? { "plans.csv": content } : content);
  try {
    return readBook({ ...requestFor(paths, options), base });
  } finally {
    remove(base);
  }
}

export const argsIn = (book) => Object.fromEntries(book.schedules.map(({ name, args }) => [name, args]));

export const read = (content, options = {}) => argsIn(bookOf(content, options));

/** Each problem as it is printed. Fails if there is none. */
export function problemsOf(content, options = {}) {
  let result;
  try {
    result = read(content, options);
  } catch (error) {
    if (error instanceof SheetError) return error.problems.map(problemText);
    throw error;
  }
  return expect.fail(`It was read as ${JSON.stringify(result)}`);
}

/** The book as a program for a simulated stack. */
export const programOf = (book) =>
  Object.fromEntries(book.schedules.map(({ name, type, args }) => [name, { type, args }]));

export const ACME = {
  accountNumber: "A00000001",
  billingDocument: { type: "Invoice", number: "INV00000042" },
  items: [
    { scheduledDate: "2027-01-15", amount: "1000.00" },
    { scheduledDate: "2027-02-15", amount: "249.50" },
  ],
};

export const FOUR_SCHEDULES = {
  "acme-arrears": ACME,
  globex: {
    ...{ accountNumber: "A00000002", startDate: "2027-01-31", period: "Monthly", occurrences: 12 },
    ...{ amount: "100.00", skip: ["2027-04-30"] },
  },
  hooli: {
    accountNumber: "A00000004",
    totalAmount: "1000.00",
    items: [
      { scheduledDate: "2027-01-31", amount: "333.33" },
      { scheduledDate: "2027-04-30", amount: "333.33" },
      { scheduledDate: "2027-07-31", amount: "333.34" },
    ],
  },
  initech: {
    accountKey: "A00000003",
    orders: ["O-00001446"],
    scheduleItems: [
      { name: "Signed", runDate: "2027-01-11", percentage: "10" },
      { name: "Pilot", percentage: "20" },
      { name: "Go-live", percentage: "70" },
    ],
  },
};
