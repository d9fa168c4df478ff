import { readFileSync } from "node:fs";
import path from "node:path";
import { FAULTS } from "./network";

// A mark is something that a history reached. Notices and refusals are taken from the manual, so a new one is
// expected as soon as it is documented.

const [NOTICES, REFUSALS] = readFileSync(path.join(__dirname, "../../docs/notices.md"), "utf8")
  .split(/^## Refusals$/m)
  .map(phrasesInFirstColumn);

function phrasesInFirstColumn(page) {
  return [...page.matchAll(/^\| (`.*?) \|/gm)].flatMap(([, cell]) =>
    [...cell.matchAll(/`(.+?)`/g)].map(([, phrase]) => phrase),
  );
}

const REFUSAL_PATTERNS = REFUSALS.map((phrase) => [
  phrase,
  new RegExp(phrase.replace(/[.*+?^${}()|[\]\\]/g, "\\$&").replace(/ ?… ?/g, ".*")),
]);

const WRITES = [
  "POST /v1/payment-schedules/batch",
  "POST /v1/payment-schedules/{key}/items",
  "PUT /v1/payment-schedules/{key}",
  "PUT /v1/payment-schedules/{key}/cancel",
  "PUT /v1/payment-schedule-items/{key}",
  "PUT /v1/payment-schedule-items/{key}/cancel",
  "PUT /v1/payment-schedule-items/{key}/skip",
  "POST /v1/invoice-schedules",
  "PUT /v1/invoice-schedules/{key}",
  "PUT /v1/invoice-schedules/{key}/pause",
  "PUT /v1/invoice-schedules/{key}/resume",
  "DELETE /v1/invoice-schedules/{key}",
];

const READS = [
  ...["accounts", "orders", "invoices", "payment-schedules", "invoice-schedules"].map(
    (objects) => `GET /v1/${objects}/{key}`,
  ),
  "GET /v1/payment-schedules",
  ...["accounts", "invoices", "payment-schedules", "payment-schedule-items", "invoice-schedules"].map(
    (objects) => `GET /object-query/${objects}`,
  ),
];

const ACTIONS = ["create", "adopt", "update", "replace", "remove"];

export function expectedMarks() {
  return [
    ...NOTICES.map((code) => `notice: ${code}`),
    ...REFUSALS.map((phrase) => `refusal: ${phrase}`),
    ...[...WRITES, ...READS].map((route) => `call: ${route}`),
    ...ACTIONS.map((action) => `action: ${action}`),
    ...[...Object.keys(FAULTS), "kill"].map((kind) => `fault: ${kind}`),
    "batch: several",
    "batch: full",
  ];
}

export function* marksIn({ reports, errors, requests, isKilled }, faultsMet) {
  for (const { action, notices } of Object.values(reports)) {
    if (action !== "none") yield `action: ${action}`;
    for (const { code } of notices) yield `notice: ${code}`;
  }
  for (const error of errors)
    for (const [phrase, pattern] of REFUSAL_PATTERNS) if (pattern.test(error)) yield `refusal: ${phrase}`;
  for (const { method, path: route, body } of requests) {
    yield `call: ${method} ${route.replace(/^(\/[^/]+\/[^/]+)\/(?!batch$)[^/]+/, "$1/{key}")}`;
    if (body?.paymentSchedules?.length > 1)
      yield `batch: ${body.paymentSchedules.length === 50 ? "full" : "several"}`;
  }
  for (const kind of faultsMet) yield `fault: ${kind}`;
  if (isKilled) yield "fault: kill";
}
