import { createHash } from "node:crypto";
import { Refusal } from "../../core/errors";
import type { BillingDocument, LivePaymentSchedule } from "./live";
import { documentsOf, isRecurring, type PaymentDeclaration } from "./schema";

/** Crockford's alphabet, which has no letters that read as digits. */
const ALPHABET = "0123456789ABCDEFGHJKMNPQRSTVWXYZ";
const DERIVED_NUMBER = /^(PS[\dA-Z]{6}-)[\dA-Z]{9}(\d{1,6})$/;

function code(text: string, length: number): string {
  const bytes = createHash("sha256").update(text).digest().subarray(0, length);
  return [...bytes].map((byte) => ALPHABET.charAt(byte % ALPHABET.length)).join("");
}

/**
 * A derived number is this stem and a generation, such as `PSK3F9Q2-7HM4XD8AQ` and `1`. Zuora holds these
 * numbers and lost state is recovered by them, so the recipe can never change.
 */
export function numberStem(urn: string, accountId: string): string {
  const stack = urn.split("::").slice(0, 2).join("::");
  return `PS${code(stack, 6)}-${code(`${urn}\n${accountId}`, 9)}`;
}

export function generationOf(number: string, stem: string): number | undefined {
  const generation = number.startsWith(stem) ? DERIVED_NUMBER.exec(number)?.[2] : undefined;
  return generation === undefined ? undefined : Number(generation);
}

/** The part that all derived numbers of one stack share. */
export function stackPrefixOf(number: string): string | undefined {
  return DERIVED_NUMBER.exec(number)?.[1];
}

/** A document may be named by id on one side and by number on the other. */
function isSameDocument(a: BillingDocument, b: BillingDocument): boolean {
  const hasSameType = (a.type ?? "Invoice") === (b.type ?? "Invoice");
  return (
    (a.id !== undefined && a.id === b.id) || (a.number !== undefined && a.number === b.number && hasSameType)
  );
}

function sameDocuments(declared: readonly BillingDocument[], actual: readonly BillingDocument[]): boolean {
  return (
    declared.length === actual.length &&
    declared.every((one) => actual.some((other) => isSameDocument(one, other)))
  );
}

/** A schedule that names no document may be paying any. */
export function mayPaySameDebt(a: readonly BillingDocument[], b: readonly BillingDocument[]): boolean {
  return a.length === 0 || b.length === 0 || a.some((one) => b.some((other) => isSameDocument(one, other)));
}

/** With `last`, only what the program has changed counts: Zuora's doing never causes a replacement. */
export function fixedDifferences(
  declaration: PaymentDeclaration,
  last: PaymentDeclaration | undefined,
  live: LivePaymentSchedule,
): string[] {
  const { paymentScheduleNumber: number, standalone, prepayment, adopt } = declaration;
  if (last?.standalone === false && standalone === undefined) {
    throw new Refusal([
      `standalone: without it the tenant's default would apply, which may be true. Restore standalone: false.`,
    ]);
  }
  const isNew = (field: keyof PaymentDeclaration): boolean => !last || last[field] !== declaration[field];
  const documents = documentsOf(declaration);
  const hasNewDocuments = last ? !sameDocuments(documents, documentsOf(last)) : documents.length > 0;
  const differences = {
    "kind (custom or recurring)":
      (!last || isRecurring(last) !== isRecurring(declaration)) && isRecurring(declaration) === live.isCustom,
    "billing document": hasNewDocuments && !sameDocuments(documents, live.documents),
    paymentScheduleNumber:
      isNew("paymentScheduleNumber") &&
      (number === undefined
        ? last !== undefined && adopt === undefined && !stackPrefixOf(live.number)
        : number !== live.number),
    standalone:
      isNew("standalone") &&
      standalone !== undefined &&
      standalone !== (live.standalone ?? last?.standalone ?? standalone),
    prepayment:
      isNew("prepayment") &&
      (last !== undefined || prepayment !== undefined) &&
      (prepayment ?? false) !== (live.prepayment ?? last?.prepayment ?? (last ? false : prepayment)),
  };
  return Object.entries(differences).flatMap(([name, differs]) => (differs ? name : []));
}
