import { listed, without } from "./ledger";

// What the checks of an update have in common.

/** What only Zuora can know, and so may refuse after a clean preview. */
export const ZUORA_MAY_REFUSE =
  /Zuora said: .*(is Completed|is Paused|is Canceled|is already on invoice|is already linked|is already in use|belongs to another account|items add up to)|Zuora would not delete it|schedule-items.*Cannot find entity/;

export const fromTo = ({ before, after }) => `from ${listed(before)} to ${listed(after)}`;
export const isSettled = ({ isPending }) => !isPending;
export const isSameMoney = (a, b) => a.length === b.length && without(a, b).length === 0;
export const hasLinks = (args) => args !== undefined && JSON.stringify(args).includes("linkedPayments");

export function isInSameUnit(args, charges) {
  const isPercentage = args.scheduleItems?.some(({ percentage }) => percentage !== undefined) ?? false;
  return charges.every((charge) => (charge.isPercentage ?? false) === isPercentage);
}
