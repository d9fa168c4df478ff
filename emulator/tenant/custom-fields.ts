import type { Switches } from "../switches";
import { Category, ZuoraError } from "./errors";
import { updated } from "./updates";

export const CUSTOM_FIELD_OBJECTS = [
  "PaymentSchedule",
  "PaymentScheduleItem",
  "InvoiceSchedule",
  "InvoiceScheduleItem",
] as const;

/** A kind of object that can have custom fields. */
export type CustomFieldObject = (typeof CUSTOM_FIELD_OBJECTS)[number];

/** The value of a custom field; null when it is not set. */
export type CustomValue = string | number | boolean | null;

export type CustomValues = Readonly<Record<string, CustomValue>>;

/** The settings of a custom field. */
export interface CustomFieldOptions {
  /** The value that a new object gets when the request does not name the field. */
  default?: CustomValue;
  /** Whether Object Query can filter on the field. Default: false. */
  indexed?: boolean;
}

/** The custom fields that the tenant has defined on one kind of object. */
export class CustomFields {
  private readonly definitions = new Map<string, CustomFieldOptions>();

  constructor(private readonly object: CustomFieldObject) {}

  define(name: string, options: CustomFieldOptions): void {
    this.definitions.set(name, options);
  }

  names(): string[] {
    return [...this.definitions.keys()];
  }

  indexedNames(): string[] {
    return this.names().filter((name) => this.definitions.get(name)?.indexed);
  }

  /** Those of a parent's `values` that this object has a field of the same name for. */
  inherited(values: CustomValues): CustomValues {
    return Object.fromEntries(Object.entries(values).filter(([name]) => this.definitions.has(name)));
  }

  /** What remains of `values` when an update clears every field that `sent` leaves out. */
  namedIn(values: CustomValues, sent: CustomValues): CustomValues {
    return Object.fromEntries(Object.entries(values).filter(([name]) => Object.hasOwn(sent, name)));
  }

  create(sent: CustomValues): CustomValues {
    const defaults: Record<string, CustomValue> = {};
    for (const [name, options] of this.definitions) {
      if (options.default !== undefined) defaults[name] = options.default;
    }
    return this.update(defaults, sent, "both");
  }

  update(current: CustomValues, sent: CustomValues, clearedBy: Switches["clearedBy"]): CustomValues {
    const values = new Map(Object.entries(current));
    for (const [name, sentValue] of Object.entries(sent)) {
      if (!this.definitions.has(name)) {
        throw new ZuoraError(Category.unknownField, `${this.object} has no custom field '${name}'.`);
      }
      const value = updated(current[name] ?? null, sentValue, clearedBy);
      if (value === null) values.delete(name);
      else values.set(name, value);
    }
    return Object.fromEntries(values);
  }

  /** Every defined field, with null for those that are not set. */
  view(values: CustomValues): CustomValues {
    const view: Record<string, CustomValue> = {};
    for (const name of this.definitions.keys()) view[name] = values[name] ?? null;
    return view;
  }
}
