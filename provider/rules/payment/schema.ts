import { z } from "zod";
import * as arg from "../../core/arguments";
import { monthEndProblems, problemIf, type Parsed, type Problem } from "../../core/arguments";
import { dateProblem, type IsoDate } from "../../core/dates";
import { isObject, type Json, type JsonObject } from "../../core/json";
import { amountProblem, isCurrency, money, precisionProblem, sum } from "../../core/money";
import { UNKNOWN } from "../../core/pulumi";
import { argumentsOf } from "../field-table";
import { ITEM_DEFAULTS, PAYMENT_ITEM_FIELDS, PAYMENT_SCHEDULE_FIELDS } from "./fields";

/** Zuora's pages give both 1,000 and "less than 1,000". */
export const MAX_ITEMS = 999;
export const MAX_LINKED_PAYMENTS = 10;

const itemDetails = {
  ...argumentsOf(PAYMENT_ITEM_FIELDS),
  customFields: arg.customFields.optional(),
  linkedPayments: arg.distinctList(arg.identifier, 0, MAX_LINKED_PAYMENTS).optional(),
  acceptUnpaid: arg.flag.optional(),
};

const item = arg.fields({
  key: arg.itemKey.optional(),
  scheduledDate: arg.date,
  amount: arg.amount,
  ...itemDetails,
});

const override = arg.fields({
  scheduledDate: arg.date.optional(),
  amount: arg.amount.optional(),
  ...itemDetails,
});

const billingDocument = arg.fields({
  type: arg.oneOf(["Invoice", "DebitMemo"]).optional(),
  id: arg.identifier.optional(),
  number: arg.identifier.optional(),
});

const scheduleNumber = arg.checked<string>((value) =>
  typeof value === "string" && value.length <= 255 && /^[A-Za-z][A-Za-z\d]*(-[A-Za-z\d]+)?$/.test(value)
    ? undefined
    : 'is not a schedule number: Zuora takes letters and digits, a letter first, and at most one "-" inside',
);

const schedule = arg.fields({
  accountNumber: arg.identifier.optional(),
  accountId: arg.identifier.optional(),
  paymentScheduleNumber: scheduleNumber.optional(),
  ...argumentsOf(PAYMENT_SCHEDULE_FIELDS),
  billingDocument: billingDocument.optional(),
  billingDocuments: arg.list(billingDocument, 0, 300).optional(),
  standalone: arg.flag.optional(),
  prepayment: arg.flag.optional(),
  totalAmount: arg.amount.optional(),
  ...argumentsOf(ITEM_DEFAULTS),
  items: arg.itemList(item, MAX_ITEMS).optional(),
  startDate: arg.date.optional(),
  period: arg
    .oneOf(["Monthly", "Weekly", "BiWeekly"], ". For another rhythm, make items with splitTotal()")
    .optional(),
  occurrences: arg.integer(1, MAX_ITEMS).optional(),
  amount: arg.amount.optional(),
  monthEnd: arg.flag.optional(),
  nextDueDate: arg.date.optional(),
  skip: arg.distinctList(arg.date, 0, MAX_ITEMS).optional(),
  overrides: arg.dictionary(dateProblem, override, MAX_ITEMS).optional(),
  customFields: arg.customFields.optional(),
  adopt: arg.identifier.optional(),
  allowBackdated: arg.list(arg.date, 0, MAX_ITEMS).optional(),
});

export type PaymentDeclaration = z.infer<typeof schedule>;
export type Override = z.infer<typeof override>;
export type DeclaredDocument = z.infer<typeof billingDocument>;
export type Period = NonNullable<PaymentDeclaration["period"]>;
export type RecurringDeclaration = PaymentDeclaration & {
  startDate: IsoDate;
  period: Period;
  occurrences: number;
};

export function isRecurring(declaration: PaymentDeclaration): declaration is RecurringDeclaration {
  return declaration.items === undefined;
}

export function documentsOf({ billingDocument, billingDocuments }: PaymentDeclaration): DeclaredDocument[] {
  return billingDocument ? [billingDocument] : (billingDocuments ?? []);
}

export function parsePayment(args: JsonObject): Parsed<PaymentDeclaration> {
  return arg.parseArguments(schedule, args, (raw) => [
    ...identityProblems(raw),
    ...(raw.items === undefined ? recurringProblems(raw) : customProblems(raw)),
  ]);
}

const isOneOf = (a: unknown, b: unknown): boolean => (a === undefined) !== (b === undefined);

function identityProblems(args: JsonObject): Problem[] {
  const { accountNumber, accountId, billingDocument: single, billingDocuments: several } = args;
  const documents = [
    { path: ["billingDocument"], document: single },
    ...(Array.isArray(several) ? several : []).map((document, n) => ({
      path: ["billingDocuments", n],
      document,
    })),
  ].filter(({ document }) => document !== undefined);
  const [eitherAccount, noDocument] = [
    "give either accountNumber or accountId, not both or neither",
    "a standalone payment pays no billing document. Remove one of the two",
  ];
  return [
    ...problemIf(!isOneOf(accountNumber, accountId), ["accountNumber"], eitherAccount),
    ...problemIf(
      single !== undefined && several !== undefined,
      ["billingDocuments"],
      "give billingDocument or billingDocuments, not both",
    ),
    ...documents.flatMap(({ path, document }) =>
      problemIf(
        isObject(document) && !isOneOf(document.id, document.number),
        path,
        "give either its id or its number",
      ),
    ),
    ...problemIf(args.standalone === true && documents.length > 0, ["standalone"], noDocument),
  ];
}

const RECURRING_TERMS = ["startDate", "period", "occurrences"];

function customProblems(args: JsonObject): Problem[] {
  const misplaced = "is for a recurring schedule, and this one has items. Remove one of the two";
  const problems = [...RECURRING_TERMS, "amount", "monthEnd", "nextDueDate", "skip", "overrides"].flatMap(
    (name) => problemIf(args[name] !== undefined, [name], misplaced),
  );
  const items = arg.itemsIn(args.items) ?? [];
  if (items.length === 0 || items.length > MAX_ITEMS) return problems;

  problems.push(...arg.repeatsIn("items", items, "key", "Give each item its own key"));
  problems.push(...itemProblems(args, new Map(items.map((one, index) => [["items", index], one]))));
  const amounts = arg.decimalsOfAll(items, "amount");
  if (!amounts || amountProblem(args.totalAmount)) return problems;
  const [total, added] = [money(args.totalAmount as string), sum(amounts)];
  // What makes up for an accepted failure takes its place in the total.
  const isAccepted = (one: Json | undefined): boolean => isObject(one) && one.acceptUnpaid === true;
  const message = `is ${total}, but the items add up to ${added}. Correct one or the other`;
  return [
    ...problems,
    ...problemIf(
      total !== added && total !== sum(amounts.filter((_, n) => !isAccepted(items[n]))),
      ["totalAmount"],
      message,
    ),
  ];
}

function recurringProblems(args: JsonObject): Problem[] {
  const missing = RECURRING_TERMS.filter((name) => args[name] === undefined);
  const neither = "give items, or startDate, period, occurrences and amount for a recurring schedule";
  if (missing.length === RECURRING_TERMS.length) return [{ path: ["items"], message: neither }];

  const skip = Array.isArray(args.skip) ? args.skip : [];
  const count =
    typeof args.occurrences === "number" && args.occurrences <= MAX_ITEMS ? args.occurrences : -Infinity;
  const eitherAmount = "give either amount, for each payment, or totalAmount, not both or neither";
  const tooMany = `skipped dates count as items, and Zuora's limit is ${MAX_ITEMS} in all`;
  const problems = [
    ...missing.map((name) => ({ path: [name], message: "is required for a recurring schedule" })),
    ...problemIf(!isOneOf(args.amount, args.totalAmount), ["amount"], eitherAmount),
    ...problemIf(count + skip.length > MAX_ITEMS, ["skip"], tooMany),
    ...monthEndProblems(args),
  ];
  const overrides = Object.entries(isObject(args.overrides) ? args.overrides : {});
  if (overrides.length > MAX_ITEMS) return problems;

  const noEffect =
    "would have no effect, since Zuora puts a schedule's paymentOption before an item's. Remove one of the two";
  const priced = new Map<arg.Path, Json | undefined>();
  for (const [date, changed] of overrides) {
    const path = ["overrides", date];
    const hasOption = isObject(changed) && changed.paymentOption !== undefined;
    problems.push(...problemIf(skip.includes(date), path, "that date is in skip too. Remove one of the two"));
    problems.push(
      ...problemIf(hasOption && args.paymentOption !== undefined, [...path, "paymentOption"], noEffect),
    );
    priced.set(path, changed);
  }
  return [...problems, ...itemProblems(args, priced.set([], args))];
}

/** Where no currency is declared, the planner checks amounts against the account's. */
function itemProblems(args: JsonObject, items: Map<arg.Path, Json | undefined>): Problem[] {
  const problems: Problem[] = [];
  const currencies = new Set<Json | undefined>();
  const linked = new Set<Json>();
  const linkedTwice = "lists a payment that another item has. Link it once";
  for (const [path, one] of items) {
    if (!isObject(one)) continue;
    const currency = one.currency ?? args.currency;
    if (currency !== undefined && currency !== UNKNOWN) currencies.add(currency);
    for (const field of ["amount", "totalAmount"]) {
      if (!isCurrency(currency) || amountProblem(one[field])) continue;
      const message = precisionProblem(money(one[field] as string), currency);
      if (message) problems.push({ path: [...path, field], message });
    }
    for (const payment of new Set(Array.isArray(one.linkedPayments) ? one.linkedPayments : [])) {
      problems.push(...problemIf(linked.has(payment), [...path, "linkedPayments"], linkedTwice));
      if (payment !== UNKNOWN) linked.add(payment);
    }
  }
  const mixed = "cannot add up items in different currencies. Remove it";
  return [
    ...problems,
    ...problemIf(currencies.size > 1 && args.totalAmount !== undefined, ["totalAmount"], mixed),
  ];
}
