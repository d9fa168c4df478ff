import { bodyOf, clearsOf, withoutBlanks, type FieldEdit } from "../../core/fields";
import type { JsonObject } from "../../core/json";
import { wireNumber } from "../../core/money";
import type { LiveInvoiceSchedule, Scope } from "./live";
import { PAUSED, type Measure, type Row, type UpdateCall } from "./model";

export function scopeBody({ orders, specificSubscriptions }: Scope): JsonObject {
  return { orders, specificSubscriptions: specificSubscriptions.map((entry) => withoutBlanks({ ...entry })) };
}

export function itemBody({ desired, live, date, size, edits }: Row, measure: Measure): JsonObject {
  const whole = withoutBlanks({ id: live?.id, runDate: date, ...(live ? live.fields : desired?.fields) });
  return { ...whole, ...bodyOf(edits), [measure]: wireNumber(size) };
}

/** Zuora deletes what a PUT leaves out, so the body is the whole schedule as just read, with the changes on top. */
export function updateCall(
  { rows, edits, scope }: { rows: Row[]; edits: FieldEdit[]; scope?: Scope },
  live: LiveInvoiceSchedule,
  measure: Measure,
): UpdateCall {
  const clears = [
    ...clearsOf("the schedule", edits),
    ...rows.flatMap((row) => clearsOf(`item ${row.live?.id ?? ""}`, row.edits)),
  ];
  const whilePaused = live.status === PAUSED;
  return {
    kind: "update",
    body: {
      ...scopeBody(scope ?? live),
      ...withoutBlanks(live.fields),
      ...bodyOf(edits),
      scheduleItems: rows.map((row) => itemBody(row, measure)),
    },
    // A refusal for being paused says nothing of the blank that was sent.
    clears: whilePaused ? clears.map((field) => `${field}, while paused`) : clears,
    whilePaused,
  };
}
