import type { Notice, NoticeCode } from "./report";

/** The provider's messages speak of arguments, and someone who has only a sheet knows rows and columns. */

const TEXT = String.raw`"(?:[^"\\]|\\.)*"`;
const VALUE = String.raw`(?:${TEXT}|true|false|\d+|\[[^\]]*\])`;
const FIELDS = String.raw`\{ (\w+: ${VALUE}(?:, \w+: ${VALUE})*) \}`;
const DATE = String.raw`"([\d-]{10})"`;
const OVERRIDE = `${DATE}: ${FIELDS}`;

/** The arguments whose column is not simply their words. */
const HEADINGS: Partial<Record<string, string>> = {
  scheduledDate: "Date",
  accountNumber: "Account",
  accountKey: "Account",
  billingDocument: "Invoice",
  billingDocuments: "Invoice",
};

const ARGUMENT =
  "acceptUnpaid|account(?:Number|Key)|allowBackdated|billingDocuments?|invoiceSeparately|linkedPayments|monthEnd|" +
  "nextDueDate|occurrences|payment(?:GatewayId|MethodId|Option|ScheduleNumber)|run(?:Date|Hour)|scheduledDate|" +
  "specificSubscriptions|startDate|totalAmount|additionalSubscriptionsToBill";
/** These are plain words too, and are arguments only before a value. */
const SETTING = `(${ARGUMENT}|adopt|currency|key|paused|standalone): (${VALUE})`;

const DIFFERENCES: readonly NoticeCode[] = [
  "item-cancelled",
  "item-skipped",
  "link-removed",
  "paused-in-zuora",
  "repair-held",
  "schedule-cancelled",
  "schedule-deleted",
  "settled-on-other-terms",
  "settled-undeclared",
];

/** The notices that say that Zuora differs from the declaration, and that end once the declaration follows. */
export function isDifference({ code }: Pick<Notice, "code">): boolean {
  return DIFFERENCES.includes(code);
}

function heading(argument: string): string {
  const words = argument.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
  return HEADINGS[argument] ?? words.charAt(0).toUpperCase() + words.slice(1);
}

function cell(value: string): string {
  if (value.startsWith("[")) return value.slice(1, -1).replaceAll('"', "").replaceAll(",", ";");
  if (value === "true" || value === "false") return value.toUpperCase();
  return /^"[\w.-]+"$/.test(value) ? value.slice(1, -1) : value;
}

/** `Date 2027-01-15 and Amount 100.00` */
function cells(fields: string): string {
  const parts = [...fields.matchAll(new RegExp(`(\\w+): (${VALUE})`, "g"))].map(
    ([, name = "", value = ""]) => `${heading(name)} ${cell(value)}`,
  );
  return parts.length < 2 ? parts.join("") : `${parts.slice(0, -1).join(", ")} and ${parts.at(-1) ?? ""}`;
}

function overrideRows(entries: string): string {
  const rows = [...entries.matchAll(new RegExp(OVERRIDE, "g"))].map(
    ([, date = "", fields = ""]) => `a row with Original date ${date}, ${cells(fields)}`,
  );
  return rows.join(", and ");
}

function likeFirstLetter(model: string, text: string): string {
  return /^[A-Z]/.test(model) ? text.charAt(0).toUpperCase() + text.slice(1) : text;
}

type Rule = [pattern: string, replacement: string | ((...groups: string[]) => string)];

/** In order. A rule keeps the capital that begins a sentence. */
const RULES: Rule[] = [
  [String.raw`, add the option aliases: \[.*?\]`, ", give it its old name again"],
  [
    String.raw`(?:[Dd]eclare (it with )?)?overrides: \{ (${OVERRIDE}(?:, ${OVERRIDE})*) \}`,
    (whole = "", _it, entries = "") => `${/^declare/i.test(whole) ? "have " : ""}${overrideRows(entries)}`,
  ],
  [`[Dd]eclare it with ${FIELDS}`, (_, fields = "") => `add a row with ${cells(fields)}`],
  [`[Dd]eclare ${FIELDS}`, (_, fields = "") => `make its row say ${cells(fields)}`],
  [
    `[Cc]hange ${FIELDS} to ${FIELDS}`,
    (_, from = "", to = "") => `make the row with ${cells(from)} say ${cells(to)}`,
  ],
  [`[Aa]dd ${FIELDS} to (?:items|scheduleItems)\\b`, (_, fields = "") => `add a row with ${cells(fields)}`],
  [
    `[Aa]dd ${SETTING} to (?:the item|${FIELDS})`,
    (_, name = "", value = "", fields) =>
      `set ${heading(name)} to ${cell(value)} in ${fields ? `the row with ${cells(fields)}` : "its row"}`,
  ],
  [String.raw`[Rr]emove (?=\{ )`, "delete "],
  [String.raw`[Rr]emove acceptUnpaid from\b`, "clear acceptUnpaid in"],
  [
    `[Mm]ove (?:its override|the override of ${DATE}) to ${DATE}`,
    (_, from, to = "") =>
      `put ${to} in place of ${from ? `the Original date ${from}` : "that Original date"},`,
  ],
  [`[Rr]emove the override of ${DATE}`, (_, date = "") => `delete the row with Original date ${date}`],
  [`the override of ${DATE}`, (_, date = "") => `the row with Original date ${date}`],
  [FIELDS, (_, fields = "") => `a row with ${cells(fields)}`],
  [
    `(?:[Aa]dd|[Ss]et|[Dd]eclare(?: it with)?|[Rr]estore|[Gg]ive (?:it|the item)) ${SETTING}`,
    (_, name = "", value = "") => `set ${heading(name)} to ${cell(value)}`,
  ],
  [SETTING, (_, name = "", value = "") => `${heading(name)} ${cell(value)}`],
  [
    String.raw`("[\d-]{10}"(?:, "[\d-]{10}")*) (to|from) (skip|allowBackdated)\b`,
    (_, dates = "", link = "", name = "") => `${cell(`[${dates}]`)} ${link} the ${heading(name)} column`,
  ],
  [String.raw`\b(from|in) skip\b`, (_, link = "") => `${link} the Skip column`],
  [
    String.raw`\b(${ARGUMENT}|adopt(?= names| would| or)|(?<=remove )adopt)\b`,
    (_, name = "") => heading(name),
  ],
  [String.raw`[Rr]emove (the|this) resource\b`, "delete the schedule's rows"],
  [
    String.raw`[Rr]emove (the|any|those) item(s?)\b`,
    (_, which = "", plural = "") => `delete ${which} row${plural}`,
  ],
  [String.raw`[Rr]emove its override\b`, "delete the row with that Original date"],
  [String.raw`[Rr]emove the argument\b`, "clear that column"],
  [String.raw`\bresource name\b`, "name in the Schedule column"],
  [String.raw`\bresource(s?)\b`, (_, plural = "") => `schedule${plural}`],
  [String.raw`\b([Tt]he) program\b`, (_, the = "") => `${the} sheet`],
];

const COMPILED = RULES.map(([pattern, replacement]) => ({
  // The second branch steps over quoted text, which is the user's own.
  pattern: new RegExp(`(${pattern})|${TEXT}`, "g"),
  replacement,
}));

/** A refusal, a notice or a remedy, in the words of someone who has only the sheet. */
export function inSheetWords(text: string): string {
  return COMPILED.reduce(
    (current, { pattern, replacement }) =>
      current.replace(pattern, (whole: string, matched: string | undefined, ...groups: string[]) => {
        if (matched === undefined) return whole;
        return likeFirstLetter(
          whole,
          typeof replacement === "string" ? replacement : replacement(whole, ...groups),
        );
      }),
    text,
  );
}

/** `pull` knows which rows to change even where a payment has none of its own, as in a quarterly agreement. */
export function remedyInSheetWords(code: NoticeCode, remedy: string): string {
  return `${inSheetWords(remedy)}${isDifference({ code }) ? " To accept it, you can also run `zuora-schedules pull`." : ""}`;
}
