import path from "node:path";

// Takes one of the rules for money out of the provider as it is loaded, to show that the simulator would notice.

const nothing = () => () => undefined;
const none = () => () => [];

/** By file under provider/, then by the name of a function there: what to put in its place, given the original. */
export const RULES = {
  1: {
    title: "one last check",
    files: { "rules/last-check.ts": { overcharge: nothing, possibleRepeats: none } },
  },
  2: {
    title: "Zuora outranks state",
    files: {
      "rules/held-as-declared.ts": { heldAsDeclared: none },
      "rules/payment/catch-up.ts": { caughtUp: () => (_terms, _live, context) => context },
    },
  },
  3: {
    title: "an edit is undone whole",
    files: { "rules/planner.ts": { repairedOrHeld: () => (repaired) => repaired } },
  },
  4: {
    title: "cancelling needs evidence",
    files: {
      "lifecycle/run-record.ts": {
        "RunRecord.prototype.causeOfDelete": (original) =>
          function (...args) {
            const cause = original.apply(this, args);
            return cause.kind === "doubtful" ? { kind: "removed" } : cause;
          },
      },
    },
  },
  5: {
    title: "silence means that it will be charged",
    files: { "rules/payment/notices.ts": { paymentNotices: none } },
  },
  6: {
    title: "the preview shows the whole charge",
    files: {
      "rules/payment/skipping.ts": { isPlain: () => () => true, usualDefaults: () => () => ({}) },
    },
  },
  7: {
    title: "any write may be the last",
    files: {
      "rules/calendar.ts": { isDueWithinMonth: () => () => false },
      "rules/payment/interruption.ts": { riskOfPlainTerms: nothing },
      "rules/payment/item-calls.ts": { urgency: () => () => 0 },
    },
  },
  8: {
    title: "advice works",
    files: { "rules/advice.ts": { "Advice.prototype.works": () => () => true } },
  },
  9: {
    title: "nothing that moves money is ignored",
    files: {
      "rules/payment/schedule-notices.ts": { scheduleNotices: none },
      "rules/invoice/notices.ts": { invoiceNotices: none },
      "rules/payment/documents.ts": { reviewDocuments: () => () => ({ refusals: [], notices: [] }) },
    },
  },
};

/** Load the provider with `statementsFor`. `confirm` then throws if a file was not among those loaded. */
export function disableRule(number) {
  const waiting = new Map(
    Object.entries(RULES[number].files).map(([file, names]) => [
      path.join(__dirname, "../../provider", file),
      names,
    ]),
  );
  const statementsFor = (file, loading) => {
    loading.replacements = waiting.get(file) ?? {};
    waiting.delete(file);
    // An assignment inside the module reaches its own calls too, and throws if the name is gone.
    return Object.keys(loading.replacements)
      .map((name) => `${name} = module.replacements["${name}"](${name});`)
      .join("");
  };
  const confirm = () => {
    if (waiting.size > 0)
      throw new Error(`Rule ${number} is no longer in ${[...waiting.keys()].join(" and ")}.`);
  };
  return { statementsFor, confirm };
}
