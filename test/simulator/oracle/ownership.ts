import { accountOf, declaredCharges, isRecurring } from "./declared";
import { termsOf } from "./ledger";

export const namesOf = (declaration) =>
  declaration ? [declaration.name, ...(declaration.aliases ?? [])] : [];

const hasPending = ({ charges }) => charges.some(({ isPending }) => isPending);

/**
 * Which schedules count as an agreement's. An agreement is one debt of one customer, and lasts through renames,
 * replacements and lost state. Pulumi and the provider never see it: it is what the engineer means.
 */
export class Ownership {
  /** By schedule id: `{ tag, stack, name, isRetired }`. A retired schedule was ended on purpose, and no longer counts. */
  origins = new Map();

  /** `declarations` are those of the run that made the schedules. Without them, a person made them. */
  learn(schedules, declarations, stack) {
    for (const { id, tag } of schedules.values()) {
      if (!this.origins.has(id)) this.origins.set(id, { tag, stack, name: declarations?.get(tag)?.name });
    }
  }

  tagOf(id) {
    return this.origins.get(id)?.tag;
  }

  all(tag, schedules) {
    return [...schedules.values()].filter(({ id }) => this.tagOf(id) === tag);
  }

  counted(tag, schedules) {
    return this.all(tag, schedules).filter(({ id }) => !this.origins.get(id).isRetired);
  }

  /** After a run: what the stack holds counts, and what it has removed does not. */
  settle(declarations, state, calls) {
    for (const { method, args, result } of calls) {
      if (method === "delete" && result)
        Object.assign(this.origins.get(args[0]), { isRetired: true, wasRemoved: true });
    }
    for (const declaration of declarations.values()) {
      const entry = heldBy(declaration, state);
      if (entry) this.origins.get(entry.id).isRetired = false;
    }
  }

  /**
   * Before a run: retires each schedule that nothing connects with the program any more. Returns those that still
   * have pending items and that the run will not remove either. No provider can know of them.
   */
  retireUnreachable(schedules, declarations, state, stack) {
    const inState = new Set([...state.values()].map(({ id }) => id));
    const stranded = [];
    for (const schedule of schedules.values()) {
      const origin = this.origins.get(schedule.id);
      const declaration = declarations.get(origin.tag);
      const entry = declaration && heldBy(declaration, state);
      if (entry?.id === schedule.id) origin.isRetired = false;
      else if (!declaration && inState.has(schedule.id)) continue;
      else if (
        !declaration ||
        isServedBy(declaration, schedules.get(entry?.id), entry) ||
        !canBeFound(schedule, origin, declaration, stack)
      ) {
        origin.isRetired = true;
        if (!inState.has(schedule.id) && schedule.charges.some(({ isComing }) => isComing))
          stranded.push(schedule);
      }
    }
    return stranded;
  }
}

export function heldBy(declaration, state) {
  const entry = namesOf(declaration)
    .map((name) => state.get(name))
    .find(Boolean);
  return entry?.isPendingReplacement ? undefined : entry;
}

/** State names a schedule that needs no replacement, so the provider has no cause to look for another. */
function isServedBy({ args }, schedule, entry) {
  return entry !== undefined && (!schedule || hasFixedArguments(schedule, args));
}

/** Whether the schedule is as declared in all that Zuora cannot change. */
export function hasFixedArguments({ type, account, number, record }, args) {
  if (account !== accountOf(args)) return false;
  if (type === "InvoiceSchedule")
    return (
      record.items.some(({ percentage }) => percentage !== null) ===
      args.scheduleItems.some(({ percentage }) => percentage !== undefined)
    );
  return (
    (record.recurrence !== null) === isRecurring(args) &&
    record.documents[0]?.number === args.billingDocument?.number &&
    (args.standalone ?? record.standalone) === record.standalone &&
    (args.paymentScheduleNumber ?? number) === number
  );
}

/** Payments on two different invoices are two debts. */
export function mayPaySameDebt({ record: { documents } }, { billingDocument }) {
  return documents.length === 0 || !billingDocument || documents[0].number === billingDocument.number;
}

/** The ways in which the manual says that a schedule is recognised with no state. */
function canBeFound(schedule, origin, declaration, stack) {
  const { args } = declaration;
  if (schedule.account !== accountOf(args)) return false;
  if (args.adopt !== undefined) return args.adopt === schedule.number;
  if (schedule.type === "InvoiceSchedule")
    return args.orders.some((order) => schedule.record.orders.includes(order));
  if (args.paymentScheduleNumber !== undefined) return args.paymentScheduleNumber === schedule.number;
  const isDerived = /^PS\w+-/.test(schedule.number);
  if (
    isDerived &&
    origin.stack === stack &&
    namesOf(declaration).includes(origin.name) &&
    hasPending(schedule)
  )
    return true;
  const declared = declaredCharges(args).filter(({ size }) => size !== undefined);
  // A renamed stack derives other numbers, so there a pending payment on the same date is enough.
  const isAlike = (charge, one) =>
    termsOf(charge) === termsOf(one) ||
    (origin.stack !== stack && isDerived && charge.isPending && charge.date === one.date);
  return (
    mayPaySameDebt(schedule, args) &&
    schedule.charges.some((charge) => declared.some((one) => isAlike(charge, one)))
  );
}
