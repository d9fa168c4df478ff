import { z } from "zod";
import * as arg from "../../core/arguments";
import type { Parsed, Problem } from "../../core/arguments";
import { dateProblem, type IsoDate } from "../../core/dates";
import { isObject, type Json, type JsonObject } from "../../core/json";
import { amountProblem, isCurrency, money, precisionProblem, sum } from "../../core/money";
import { UNKNOWN } from "../../core/pulumi";

/** Zuora's pages give both 1,000 and "less than 1,000". */
export const MAX_ITEMS = 999;
export const MAX_LINKED_PAYMENTS = 10;

const gatewayOptions = arg.fields({
  type: arg.oneOf(["GatewayOptions"]),
  detail: arg.dictionary(() => undefined, arg.text(255), 100),
});

const itemDefaults = {
  currency: arg.currency.optional(),
  paymentMethodId: arg.identifier.optional(),
  paymentGatewayId: arg.identifier.optional(),
  runHour: arg.integer(0, 23).optional(),
  paymentOption: arg.list(gatewayOptions, 0, 100).optional(),
};

const itemDetails = {
  ...itemDefaults,
  description: arg.text(255).optional(),
  customFields: arg.customFields.optional(),
  linkedPayments: arg.distinctList(arg.identifier, 0, MAX_LINKED_PAYMENTS).optional(),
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
  description: arg.text(255).optional(),
  billingDocument: billingDocument.optional(),
  billingDocuments: arg.list(billingDocument, 0, 300).optional(),
  standalone: arg.flag.optional(),
  prepayment: arg.flag.optional(),
  totalAmount: arg.amount.optional(),
  ...itemDefaults,
  items: arg.itemList(item, MAX_ITEMS).optional(),
  startDate: arg.date.optional(),
  period: arg
    .oneOf(["Monthly", "Weekly", "BiWeekly"], ". For another rhythm, make items with splitTotal()")
    .optional(),
  occurrences: arg.integer(1, MAX_ITEMS).optional(),
  amount: arg.amount.optional(),
  skip: arg.distinctList(arg.date, 0, MAX_ITEMS).optional(),
  overrides: arg.dictionary(dateProblem, override, MAX_ITEMS).optional(),
  customFields: arg.customFields.optional(),
  adopt: arg.identifier.optional(),
  allowBackdated: arg.list(arg.date, 0, MAX_ITEMS).optional(),
});

export type PaymentDeclaration = z.infer<typeof schedule>;
export type DeclaredItem = z.infer<typeof item>;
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

function identityProblems(args: JsonObject): Problem[] {
  const problems: Problem[] = [];
  if ((args.accountNumber === undefined) === (args.accountId === undefined)) {
    problems.push({
      path: ["accountNumber"],
      message: "give either accountNumber or accountId, not both or neither",
    });
  }
  if (args.billingDocument !== undefined && args.billingDocuments !== undefined) {
    problems.push({
      path: ["billingDocuments"],
      message: "give billingDocument or billingDocuments, not both",
    });
  }
  const listed = Array.isArray(args.billingDocuments) ? args.billingDocuments : [];
  const documents = [
    { path: ["billingDocument"], document: args.billingDocument },
    ...listed.map((document, index) => ({ path: ["billingDocuments", index], document })),
  ].filter(({ document }) => document !== undefined);
  for (const { path, document } of documents) {
    if (isObject(document) && (document.id === undefined) === (document.number === undefined)) {
      problems.push({ path, message: "give either its id or its number" });
    }
  }
  if (args.standalone === true && documents.length > 0) {
    problems.push({
      path: ["standalone"],
      message: "a standalone payment pays no billing document. Remove one of the two",
    });
  }
  return problems;
}

const RECURRING_TERMS = ["startDate", "period", "occurrences"];

function customProblems(args: JsonObject): Problem[] {
  const problems: Problem[] = [...RECURRING_TERMS, "amount", "skip", "overrides"]
    .filter((name) => args[name] !== undefined)
    .map((name) => ({
      path: [name],
      message: "is for a recurring schedule, and this one has items. Remove one of the two",
    }));
  const items = arg.itemsIn(args.items) ?? [];
  if (items.length === 0 || items.length > MAX_ITEMS) return problems;

  problems.push(...arg.repeatsIn("items", items, "key", "Give each item its own key"));
  problems.push(...itemProblems(args, new Map(items.map((one, index) => [["items", index], one]))));
  const amounts = arg.decimalsOfAll(items, "amount");
  if (amounts && !amountProblem(args.totalAmount) && sum(amounts) !== money(args.totalAmount as string)) {
    const message = `is ${money(args.totalAmount as string)}, but the items add up to ${sum(amounts)}. Correct one or the other`;
    problems.push({ path: ["totalAmount"], message });
  }
  return problems;
}

function recurringProblems(args: JsonObject): Problem[] {
  if (RECURRING_TERMS.every((name) => args[name] === undefined)) {
    return [
      {
        path: ["items"],
        message: "give items, or startDate, period, occurrences and amount for a recurring schedule",
      },
    ];
  }
  const problems: Problem[] = RECURRING_TERMS.filter((name) => args[name] === undefined).map((name) => ({
    path: [name],
    message: "is required for a recurring schedule",
  }));
  if ((args.amount === undefined) === (args.totalAmount === undefined)) {
    problems.push({
      path: ["amount"],
      message: "give either amount, for each payment, or totalAmount, not both or neither",
    });
  }
  const skip = Array.isArray(args.skip) ? args.skip : [];
  if (
    typeof args.occurrences === "number" &&
    args.occurrences <= MAX_ITEMS &&
    args.occurrences + skip.length > MAX_ITEMS
  ) {
    problems.push({
      path: ["skip"],
      message: `skipped dates count as items, and Zuora's limit is ${MAX_ITEMS} in all`,
    });
  }
  const overrides = Object.entries(isObject(args.overrides) ? args.overrides : {});
  if (overrides.length > MAX_ITEMS) return problems;
  const skipped = new Set(skip);
  for (const [date, changed] of overrides) {
    if (skipped.has(date))
      problems.push({
        path: ["overrides", date],
        message: "that date is in skip too. Remove one of the two",
      });
    if (isObject(changed) && changed.paymentOption !== undefined && args.paymentOption !== undefined) {
      const message =
        "would have no effect, since Zuora puts a schedule's paymentOption before an item's. Remove one of the two";
      problems.push({ path: ["overrides", date, "paymentOption"], message });
    }
  }
  const priced = new Map<arg.Path, Json | undefined>(
    overrides.map(([date, changed]) => [["overrides", date], changed]),
  );
  return [...problems, ...itemProblems(args, priced.set([], args))];
}

/** Where no currency is declared, the planner checks amounts against the account's. */
function itemProblems(args: JsonObject, items: Map<arg.Path, Json | undefined>): Problem[] {
  const problems: Problem[] = [];
  const currencies = new Set<Json | undefined>();
  const linked = new Set<Json>();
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
      if (linked.has(payment) && payment !== UNKNOWN) {
        problems.push({
          path: [...path, "linkedPayments"],
          message: "lists a payment that another item has. Link it once",
        });
      }
      linked.add(payment);
    }
  }
  if (currencies.size > 1 && args.totalAmount !== undefined) {
    problems.push({
      path: ["totalAmount"],
      message: "cannot add up items in different currencies. Remove it",
    });
  }
  return problems;
}
