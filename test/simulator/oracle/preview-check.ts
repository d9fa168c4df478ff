import { hundredths } from "../calendar";
import { fromTo, isSameMoney, isSettled, ZUORA_MAY_REFUSE } from "./change";
import { termsOf, without } from "./ledger";
import { demand } from "./violation";

export function previewIsTrue(change) {
  const { preview, everBefore, everAfter, isFinished, isInterfered, failure, isReviewed } = change;
  if (!preview || isInterfered) return;
  // Whether a new schedule looks like another depends on how far the same update has got with that one.
  if (/charge the customer twice/.test(preview.failure ?? failure ?? "")) return;
  // The manual says that a preview cannot see what Pulumi will do of its own accord.
  if ((change.isReplaced && preview.report?.action !== "replace") || /Pulumi kept/.test(failure ?? ""))
    return;
  if (preview.failure)
    return demand(
      isSameMoney(everBefore, everAfter),
      "refusal-writes",
      () => `the preview refused, and the update went ${fromTo(change)}`,
    );
  demand(
    !failure || isReviewed || ZUORA_MAY_REFUSE.test(failure),
    "preview-passed",
    () => `the preview passed, and the update failed: ${failure}`,
  );
  if (!isFinished || change.wasRefusedByZuora || (isReviewed && isSameMoney(everBefore, everAfter))) return;

  // A preview takes an unlinked item to be pending again, and a tenant may keep it settled.
  const staysSettled = ({ itemId }) =>
    [everBefore, everAfter].every((charges) => charges.some((one) => one.id === itemId && isSettled(one)));
  const side = (name) =>
    preview.report.items
      .filter((item) => !staysSettled(item))
      .flatMap(({ [name]: terms }) =>
        terms
          ? { date: terms.date, size: hundredths(terms.percentage ?? terms.amount), currency: terms.currency }
          : [],
      );
  const priced = (charge) => `${termsOf(charge)} ${charge.currency}`;
  const expected = without([...everBefore, ...side("after")], side("before"), priced);
  const isAsShown = expected.length === everAfter.length && without(expected, everAfter, priced).length === 0;
  demand(
    isAsShown,
    "preview-differs",
    () =>
      `the preview led to ${expected.map(priced).sort().join(", ")}, the update to ${everAfter.map(priced).sort().join(", ")}`,
  );

  const shown = JSON.stringify([preview.report.items, preview.report.fields]);
  const withMethod = ({ id, method }) => `${id} ${method}`;
  const [hidden] = without(
    everAfter.filter(({ method }) => method),
    everBefore,
    withMethod,
  ).filter(({ method }) => !shown.includes(method));
  demand(
    !hidden,
    "method-not-shown",
    () => `${termsOf(hidden)} is charged to ${hidden.method}, which the preview did not show`,
  );
}
