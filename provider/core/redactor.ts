import { isObject, type Json, type JsonObject } from "./json";
import { SECRET, type FieldChange, type LedgerItem, type ScheduleReport, type Terms } from "./report";
import { quoted } from "./text";

const MONEY_FIELDS = ["amount", "totalAmount", "percentage"];
const DATE_FIELDS = ["scheduledDate", "runDate", "startDate", "nextDueDate", "skip", "allowBackdated"];
const ACCOUNT_FIELDS = ["accountNumber", "accountId", "accountKey"];
const WHOLE_ITEMS = ["items", "scheduleItems", "overrides"];

const FIGURE = /(?<![\w[-]|HTTP |such as "[\d.]*)\d[\d,]*(\.\d+)?(?![\w\]-])/g;

/** Shorter values would blank out parts of every word and number. Fields are also hidden by name. */
const SHORTEST_SCRUBBED = 3;

/**
 * Keeps secret arguments out of what is printed or saved. Pulumi hands the provider plain values, so the
 * program says which fields held one, and the value of every field of that name is hidden.
 */
export class Redactor {
  private readonly names: ReadonlySet<string>;
  private readonly values: string[] = [];
  private readonly hidesItems: boolean;
  private readonly hidesMoney: boolean;
  private readonly hidesDates: boolean;

  /** `versions` are the arguments as they are and as they were. */
  constructor(names: readonly string[], versions: readonly (JsonObject | undefined)[]) {
    this.names = new Set(names);
    const hasAny = (fields: string[]): boolean => fields.some((field) => this.names.has(field));
    this.hidesItems = hasAny(WHOLE_ITEMS);
    this.hidesMoney = this.hidesItems || hasAny(MONEY_FIELDS);
    this.hidesDates = this.hidesItems || hasAny(DATE_FIELDS);
    for (const version of names.length > 0 ? versions : []) this.collect(version, false);
    this.values.sort((a, b) => b.length - a.length);
  }

  text(text: string): string {
    let result = text;
    if (this.hidesDates) result = result.replace(/\d{4}-\d\d-\d\d/g, SECRET);
    // Totals and shares give an amount away too, so every figure goes, except inside a date or an id.
    if (this.hidesMoney) result = result.replace(FIGURE, SECRET);
    return this.scrubbed(result);
  }

  report(report: ScheduleReport): ScheduleReport {
    if (this.names.size === 0) return report;
    const terms = <T extends Terms | undefined>(shown: T): T =>
      shown && {
        ...shown,
        date: this.hidesDates ? shown.date && SECRET : shown.date,
        amount: this.hidesMoney ? shown.amount && SECRET : shown.amount,
        percentage: this.hidesMoney ? shown.percentage && SECRET : shown.percentage,
        currency: this.scrubbed(shown.currency),
      };
    const hidesNames = this.hidesItems || this.names.has("key") || this.names.has("name");
    const named = <T extends { name?: string }>(item: T): T =>
      hidesNames ? { ...item, name: item.name && SECRET } : item;
    const listed = (items: LedgerItem[]): LedgerItem[] => items.map((item) => named(terms(item)));
    const { customer, ledger } = report;
    return {
      ...report,
      customer: ACCOUNT_FIELDS.some((field) => this.names.has(field)) ? customer && SECRET : customer,
      ledger: ledger && { before: listed(ledger.before), after: listed(ledger.after) },
      number: report.number && this.scrubbed(report.number),
      account: this.scrubbed(report.account),
      fields: report.fields.map((change) => this.field(change, false)),
      items: report.items.map((item) => ({
        ...named(item),
        paymentMethod:
          this.hidesItems || this.names.has("paymentMethodId")
            ? item.paymentMethod && SECRET
            : item.paymentMethod,
        before: terms(item.before),
        after: terms(item.after),
        fields: item.fields.map((change) => this.field(change, this.hidesItems)),
      })),
      notices: report.notices.map(({ code, item, message, remedy }) => ({
        code,
        item: terms(item),
        message: this.text(message),
        remedy: remedy && this.text(remedy),
      })),
      totals: report.totals.map(({ currency, before, after }) => ({
        currency: this.scrubbed(currency),
        ...(this.hidesMoney ? { before: SECRET, after: SECRET } : { before, after }),
      })),
    };
  }

  private field(change: FieldChange, isHidden: boolean): FieldChange {
    const { field, before, after } = change;
    const hidden =
      isHidden || this.names.has(field) || (field.endsWith("__c") && this.names.has("customFields"));
    const shown = (value: string | undefined): string | undefined =>
      value && (hidden ? SECRET : this.scrubbed(value));
    return { ...change, before: shown(before), after: shown(after) };
  }

  private scrubbed(text: string): string {
    return this.values.reduce((result, value) => result.replaceAll(value, SECRET), text);
  }

  private collect(value: Json | undefined, isSecret: boolean): void {
    if (Array.isArray(value)) for (const member of value) this.collect(member, isSecret);
    else if (isObject(value)) {
      for (const [name, inner] of Object.entries(value))
        this.collect(inner, isSecret || this.names.has(name));
    } else if (
      isSecret &&
      (typeof value === "string" || typeof value === "number") &&
      String(value).length >= SHORTEST_SCRUBBED
    ) {
      this.values.push(String(value), quoted(String(value)).slice(1, -1));
    }
  }
}
