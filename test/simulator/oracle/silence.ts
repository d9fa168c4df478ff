import { hundredths, totalOf } from "../calendar";
import { declaredCharges, isRecurring, possibleCharges } from "./declared";
import { listed, termsOf, without } from "./ledger";
import { demand } from "./violation";

/** These notices say nothing about whether the declared payments will be made. */
const BESIDE_THE_POINT = [
  "if-replaced",
  "if-interrupted",
  "other-payments",
  "document-auto-pay",
  "document-short",
  "documents-unreadable",
  "uneven-gap",
  "order-differs",
  "amount-adjusted",
  "number-not-derived",
];

export const explainsADifference = ({ code }) => !BESIDE_THE_POINT.includes(code);

/** A preview with no change and no notice says that the customer is charged just as declared. */
export function checkSilence({ args, agreement, schedules }) {
  const charges = schedules.flatMap((schedule) => schedule.charges);
  const partners = isRecurring(args) ? pairRecurring(args, charges, agreement) : pairListed(args, charges);
  for (const [charge, declared] of partners) {
    const schedule = schedules.find((one) => one.charges.includes(charge));
    if (charge.isPending) checkPending(charge, declared, args, schedule);
    else if (schedule.type === "PaymentSchedule") checkPaid(charge, schedule, args);
  }
}

function pairListed(args, charges) {
  const declared = declaredCharges(args);
  const isSame = charges.length === declared.length && without(charges, declared).length === 0;
  demand(
    isSame,
    "silent-difference",
    () => `the program declares ${listed(declared)}, and Zuora holds ${listed(charges)}`,
  );
  return charges.map((charge) => [charge, declared.filter((one) => termsOf(one) === termsOf(charge))]);
}

function pairRecurring(args, charges, { hasNewDates }) {
  const facts = (problem) => () => `${problem}: Zuora holds ${listed(charges)}`;
  demand(
    charges.length === args.occurrences,
    "silent-difference",
    facts(`occurrences is ${args.occurrences}`),
  );
  const hasPending = charges.some(({ isPending }) => isPending);
  const isWhole =
    args.totalAmount === undefined || !hasPending || totalOf(charges) === hundredths(args.totalAmount);
  demand(isWhole, "silent-difference", facts(`totalAmount is ${args.totalAmount}`));

  const declared = hasNewDates ? possibleCharges(args, charges) : declaredCharges(args);
  const free = new Set(declared);
  return charges.map((charge) => {
    // A share of the total fits any amount, so it is tried last.
    const fitting = declared
      .filter(({ date, size = charge.size }) => date === charge.date && size === charge.size)
      .sort((a, b) => Number(a.size === undefined) - Number(b.size === undefined));
    if (!charge.isPending) return [charge, fitting];
    demand(
      free.delete(fitting.find((one) => free.has(one))),
      "silent-difference",
      facts(`${termsOf(charge)} is not declared`),
    );
    return [charge, fitting];
  });
}

function checkPending(charge, declared, args, { record }) {
  const facts = (problem) => () => `${termsOf(charge)} ${problem}`;
  demand(charge.isComing || args.paused === true, "silent-stop", facts("will never be charged"));
  demand(
    !charge.isComing || args.paused !== true,
    "silent-difference",
    facts("will be billed, though paused is true"),
  );
  demand(!charge.billedOn, "silent-date", facts(`will be billed on ${charge.billedOn}`));
  const charged = charge.method ?? record.account.defaultPaymentMethodId;
  const fits = ({ currency = charge.currency, method = charged, links }) =>
    currency === charge.currency && method === charged && links.length === 0;
  demand(
    declared.some(fits),
    "silent-difference",
    facts(`will be charged in ${charge.currency} to ${charge.method ?? "the default method"}`),
  );
}

function checkPaid(charge, { record }, args) {
  if (!["Processed", "Error"].includes(charge.status)) return;
  const owed = record.documents.length === 0 || record.documents.some(({ balance }) => balance !== "0");
  const isAccepted = JSON.stringify(args).includes("acceptUnpaid");
  demand(
    charge.paid >= charge.size || !owed || isAccepted,
    "silent-unpaid",
    () => `${termsOf(charge)} is ${charge.status}, and not paid in full`,
  );
  const listedLinks = JSON.stringify(args);
  const isMeant = charge.paymentIds.length < 2 || charge.paymentIds.some((id) => listedLinks.includes(id));
  demand(
    charge.paid <= charge.size || isMeant,
    "silent-paid-twice",
    () => `${termsOf(charge)} is paid twice`,
  );
}
