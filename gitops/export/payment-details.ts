import { isBlank, sameValue, withoutBlanks } from "../../provider/core/fields";
import { compareText, stableJson, type JsonObject } from "../../provider/core/json";
import { groupBy } from "../../provider/core/lists";
import {
  isCancelled,
  isPending,
  ITEM_DEFAULTS,
  type LivePaymentItem,
  type LivePaymentSchedule,
} from "../../provider/rules";
import type { Account } from "../../provider/tooling";
import { ownCustomFields } from "./candidate";

/** The items that a program declares, by date. */
export function standingItems({ items }: LivePaymentSchedule): LivePaymentItem[] {
  return items.filter((item) => !isCancelled(item)).sort((a, b) => compareText(a.date, b.date));
}

/** The items that say what the schedule's terms are now. */
export function currentItems(live: LivePaymentSchedule): LivePaymentItem[] {
  const standing = standingItems(live);
  return standing.some(isPending) ? standing.filter(isPending) : standing;
}

/** Groups of equal values, largest first. Among groups of one size, the earliest is first. */
export function byFrequency<T>(values: readonly T[], keyOf: (value: T) => string = stableJson): T[][] {
  return [...groupBy(values, keyOf).values()].sort((a, b) => b.length - a.length);
}

export function remarkOn({ status }: LivePaymentItem): string {
  if (status === "Processed") return "paid";
  return status === "Error" ? "failed" : status;
}

/** Divides what a payment schedule holds, besides dates and amounts, between the schedule and its items. */
export class PaymentDetails {
  /** What an item has if it declares nothing. */
  private readonly inherited: JsonObject;
  private readonly lifted: JsonObject = {};

  constructor(
    private readonly live: LivePaymentSchedule,
    private readonly account: Account,
  ) {
    const defaults: JsonObject = { currency: account.currency, runHour: 0 };
    const current = currentItems(live);
    for (const field of Object.keys(ITEM_DEFAULTS)) {
      const values = current.map(({ fields }) => fields[field]);
      const [commonest = []] = byFrequency(values);
      // An item cannot opt out of its schedule's value, so one blank keeps the value on the items.
      const isShared = !values.some(isBlank) && commonest.length > values.length / 2;
      if (isShared && !sameValue(commonest[0], defaults[field])) this.lifted[field] = commonest[0];
    }
    // A custom schedule's own option overrides its items' and cannot change, so it is not managed.
    if (!live.isCustom) this.lifted.paymentOption = live.fields.paymentOption;
    else if (this.hasOwnOption) this.lifted.paymentOption = undefined;
    this.inherited = { ...defaults, ...withoutBlanks(this.lifted) };
    if (!live.isCustom) this.inherited.description = live.fields.description;
  }

  get currency(): string {
    return typeof this.lifted.currency === "string" ? this.lifted.currency : this.account.currency;
  }

  ofSchedule(): JsonObject {
    const { fields, standalone, prepayment } = this.live;
    const documents = this.live.documents.map(({ type, id, number }) =>
      withoutBlanks(number === undefined ? { type, id } : { type, number }),
    );
    return withoutBlanks({
      description: fields.description,
      ...(documents.length === 1 ? { billingDocument: documents[0] } : { billingDocuments: documents }),
      // The tenant's default is not known, so the flag is declared wherever Zuora shows it.
      standalone: standalone && documents.length > 0 ? undefined : standalone,
      prepayment: prepayment ? true : undefined,
      ...this.lifted,
      customFields: ownCustomFields(fields),
    });
  }

  /**
   * A settled item cannot change, so its currency is all that it needs. Its payments are never declared:
   * Zuora does not tell a linked one from one that it collected, and dropping the line would unlink it.
   */
  ofItem(item: LivePaymentItem): JsonObject {
    const { fields } = item;
    const isDescribed = isPending(item) || this.live.isCustom;
    const names = [
      ...(isPending(item) ? Object.keys(ITEM_DEFAULTS) : ["currency"]),
      ...(isDescribed ? ["description"] : []),
    ].filter(
      (name) =>
        !sameValue(fields[name], this.inherited[name]) && !(name === "paymentOption" && this.hasOwnOption),
    );
    return withoutBlanks({
      ...Object.fromEntries(names.map((name) => [name, fields[name]])),
      customFields: isDescribed ? ownCustomFields(fields, this.live.fields) : undefined,
    });
  }

  private get hasOwnOption(): boolean {
    return !isBlank(this.live.fields.paymentOption);
  }
}
