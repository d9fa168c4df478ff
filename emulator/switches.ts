/**
 * What Zuora's documentation leaves open, and the answers the emulator can give. The first value is the
 * default. A client that works under every value does not depend on a guess.
 */
export const SWITCHES = {
  batchFailure: {
    values: ["atomic", "partial"],
    question: "When one schedule of a batch is refused, are the ones before it created?",
  },
  batchReplyOrder: {
    values: ["as-sent", "reversed"],
    question: "In which order does a batch reply list its schedules?",
  },
  addItemsFailure: {
    values: ["atomic", "partial"],
    question: "When one added payment item is refused, are the ones before it added?",
  },
  addItemsOrder: {
    values: ["as-sent", "reversed"],
    question: "In which order are added payment items numbered and listed?",
  },
  newItemRunHour: {
    values: ["string", "string-or-integer", "integer"],
    question: "Which JSON types does `runHour` take on a new payment item?",
  },
  duplicateNumber: {
    values: ["refused", "accepted"],
    question: "What happens to a `paymentScheduleNumber` that is already in use?",
  },
  monthEnds: {
    values: ["recover", "drift", "last-day"],
    question: "After a short month, does the day recover, stay lower, or follow each month's last day?",
  },
  remainder: {
    values: ["last", "first"],
    question: "Which item takes the remainder when `totalAmount` does not divide evenly?",
  },
  standaloneDefault: {
    values: [false, true],
    question: "Is a payment schedule with no billing document standalone unless it says otherwise?",
  },
  omittedPaymentMethod: {
    values: ["null", "resolved"],
    question: "Does an omitted payment method or gateway come back null, or as the account's default?",
  },
  itemNumberType: {
    values: ["string", "integer"],
    question: "Which JSON type has a payment item's `number`?",
  },
  cancelDateSelects: {
    values: ["on-or-after", "after", "all"],
    question: "Which pending items does a schedule's `cancelDate` cancel?",
  },
  statusAfterItemsCancelled: {
    values: ["Canceled", "Completed", "Active"],
    question: "What is a payment schedule's status once every item was cancelled one by one?",
  },
  statusAfterFailedPayment: {
    values: ["Active", "Completed"],
    question: "What is a payment schedule's status with a failed item and nothing pending?",
  },
  completedScheduleUpdate: {
    values: ["allowed", "refused"],
    question: "Does a completed payment schedule take an update or new items?",
  },
  loweredOccurrences: {
    values: ["deleted", "cancelled"],
    question: "What becomes of the items that a lower `occurrences` removes?",
  },
  occurrencesRedatesItems: {
    values: [false, true],
    question: "Does a change of `occurrences` alone lay out the pending items again?",
  },
  scheduleUpdateOverwritesItems: {
    values: [false, true],
    question: "Does a recurring schedule's update undo item edits in fields that it did not send?",
  },
  skipRaisesOccurrences: {
    values: [true, false],
    question: "Does a skipped item still count in `occurrences` and `totalAmount`?",
  },
  statusAfterUnlink: {
    values: ["Pending", "Processed"],
    question: "What is an item's status once its last payment is unlinked?",
  },
  statusWhenDocumentIsPaid: {
    values: ["Canceled", "Processed"],
    question: "What is the status of an item that fell due when its billing documents had no balance?",
  },
  scheduleListCapped: {
    values: [false, true],
    question: "Does the v1 list stop at 300 payment schedules?",
  },
  paymentItemsCapped: {
    values: [false, true],
    question: "Does a v1 payment schedule show its first 300 items only?",
  },
  invoiceItemsPaged: {
    values: [false, true],
    question: "Do `page` and `pageSize` cut an invoice schedule's items?",
  },
  omittedInvoiceField: {
    values: ["kept", "cleared"],
    question: "What does an invoice schedule update do to a top-level key that it leaves out?",
  },
  omittedInvoiceItemField: {
    values: ["kept", "cleared"],
    question: "What does an invoice schedule update do to a key that it leaves out of an item?",
  },
  processedInvoiceItemChange: {
    values: ["refused", "ignored"],
    question: "What happens when an update alters or omits a processed invoice item?",
  },
  invoiceUpdateWhilePaused: {
    values: ["allowed", "refused"],
    question: "Does a paused invoice schedule take an update?",
  },
  orderKeys: {
    values: ["as-sent", "normalised"],
    question: "Do orders come back as sent, or as numbers in another order with charges spelled out?",
  },
  invoiceSeparatelyDefault: {
    values: [false, true],
    question: "What is `invoiceSeparately` when it is not sent?",
  },
  processedActualAmount: {
    values: ["kept", "zero"],
    question: "What is an invoice item's `actualAmount` once it is billed?",
  },
  clearedBy: {
    values: ["both", "null", "empty-string"],
    question: 'Which of `null` and `""` clears a field in an update? The other is ignored.',
  },
  putWithoutContentType: {
    values: ["accepted", "refused"],
    question: "Does a PUT that needs no body, such as pause or skip, work with no `Content-Type`?",
  },
  objectQuery: {
    values: ["current", "lagging", "missing"],
    question: "Does Object Query show a write at once, late, or is it absent from the tenant?",
  },
  idempotencyKeys: {
    values: ["replayed", "ignored"],
    question: "Does a repeated `Idempotency-Key` replay the first reply?",
  },
  scheduleDocument: {
    values: ["shown", "items-only"],
    question: "Does a v1 payment schedule name its billing document itself, or only on its items?",
  },
  documentWithoutStandalone: {
    values: ["applied", "standalone", "refused"],
    question: "Where `standalone` defaults to true, what does a billing document with no such flag do?",
  },
  linkPaymentsForm: {
    values: ["strings", "objects"],
    question: "Do `linkPayments` and `unlinkPayments` take ids, or `{paymentId}` objects?",
  },
  paymentOptionDetail: {
    values: ["map", "key-value"],
    question: "Is a payment option's `detail` a map, or one `{key, value}` pair?",
  },
  textTrimming: {
    values: ["kept", "trimmed"],
    question: "Is white space kept around descriptions, notes, names and custom fields?",
  },
  futureCancelDate: {
    values: ["at-once", "on-the-date"],
    question: "When does a cancellation with a future `cancelDate` take effect?",
  },
  pausedInvoiceDelete: {
    values: ["refused", "allowed"],
    question: "Can a paused invoice schedule that has billed nothing be deleted?",
  },
  undatedItemOrder: {
    values: ["as-sent", "kept"],
    question: "Does an update put undated invoice items in the order sent, or keep their order?",
  },
  nextRunDateAfterUpdate: {
    values: ["kept", "cleared"],
    question: "What does an update that moves no item and has no `nextRunDate` do to an overridden one?",
  },
} as const;

/** The name of a switch. */
export type SwitchName = keyof typeof SWITCHES;

/** One answer to each question in {@link SWITCHES}. */
export type Switches = { [Name in SwitchName]: (typeof SWITCHES)[Name]["values"][number] };

const DEFAULTS = Object.fromEntries(
  Object.entries(SWITCHES).map(([name, { values }]) => [name, values[0]]),
) as Switches;

export function allowedValues(name: string): readonly (string | boolean)[] {
  if (!Object.hasOwn(SWITCHES, name)) {
    throw new Error(`There is no switch "${name}". The switches are: ${Object.keys(SWITCHES).join(", ")}.`);
  }
  return SWITCHES[name as SwitchName].values;
}

export function resolveSwitches(chosen: Partial<Switches>): Switches {
  const given = Object.entries<string | boolean | undefined>(chosen).filter(
    ([, value]) => value !== undefined,
  );
  for (const [name, value] of given) {
    const allowed = allowedValues(name);
    if (!allowed.some((candidate) => candidate === value)) {
      throw new Error(`The switch ${name} takes ${allowed.join(" or ")}, not ${JSON.stringify(value)}.`);
    }
  }
  return { ...DEFAULTS, ...Object.fromEntries(given) };
}
