import { argumentPath, displayed, editsFor, isBlank, type FieldEdit } from "../../core/fields";
import { resetsOf } from "../field-table";
import type { DraftNotice, Objections } from "../plan";
import { heldRepair } from "../wording";
import { PAYMENT_SCHEDULE_FIELDS } from "./fields";
import type { LivePaymentSchedule } from "./live";
import { additions, scheduleFields, type ItemStep, type PaymentContext } from "./model";
import { isRecurring, MAX_ITEMS, type PaymentDeclaration } from "./schema";

/** The changes to the schedule's own fields that Zuora can make, and what stands in the way of the others. */
export function scheduleEdits(
  declaration: PaymentDeclaration,
  live: LivePaymentSchedule,
  steps: readonly ItemStep[],
  context: PaymentContext,
): Objections & { edits: FieldEdit[] } {
  const { last, holdsRepairs, recovering, ignores } = context;
  const edits = editsFor(
    scheduleFields(declaration),
    last && scheduleFields(last.declaration),
    live.fields,
    resetsOf(PAYMENT_SCHEDULE_FIELDS),
  ).filter(({ field, drift }) => !(drift && (holdsRepairs === true || ignores(argumentPath(field)))));
  const [refusals, notices]: [string[], DraftNotice[]] = [[], []];
  const count = live.items.length + additions(steps).length;
  if (count > MAX_ITEMS && count > live.items.length)
    refusals.push(
      `the schedule would have ${count} items, cancelled ones included, and Zuora's limit is ${MAX_ITEMS}. Declare the rest as another schedule.`,
    );
  if (isRecurring(declaration)) return { edits, refusals, notices };

  const description = edits.find(({ field }) => field === "description");
  if (description) {
    const reason = `Zuora cannot change the description of a custom schedule, which is ${displayed(description.from) ?? "empty"}.`;
    if (description.drift || recovering)
      notices.push(heldRepair(reason, { arguments: { description: description.from ?? "" } }));
    else refusals.push(`description: ${reason} Restore it, or describe the items instead.`);
  }
  const setsOption = (step: ItemStep): boolean =>
    step.action === "update"
      ? step.edits.some(({ field }) => field === "paymentOption")
      : step.action === "add" && step.desired.ownFields.includes("paymentOption");
  if (!isBlank(live.fields.paymentOption) && steps.some(setsOption))
    refusals.push(
      "paymentOption: the schedule has its own in Zuora, which overrides its items' and cannot change. Remove the argument.",
    );
  return { edits: edits.filter((edit) => edit !== description), refusals, notices };
}
