/** One row for each payment, each agreement or each invoice. Zuora's own two formats are made of the first two. */
export type Layout = "payments" | "agreements" | "invoices";

export type ValueType =
  | "identifier"
  | "text"
  | "list"
  | "flag"
  | "count"
  | "date"
  /** A list of dates, or "yes" for the row's own date. */
  | "dates"
  | "amount"
  | "percentage"
  | "currency"
  | "period"
  | "documentType"
  | "paymentOption"
  | "subscriptions"
  | "custom";

export interface Column {
  heading: string;
  type: ValueType;
  layouts: readonly Layout[];
  synonyms: readonly string[];
}

const ALL: Layout[] = ["payments", "agreements", "invoices"];
const COLLECTED: Layout[] = ["payments", "agreements"];
const AGREEMENTS: Layout[] = ["agreements"];
const INVOICES: Layout[] = ["invoices"];

function column(heading: string, type: ValueType, layouts: Layout[], synonyms: string = ""): Column {
  return { heading, type, layouts, synonyms: synonyms === "" ? [] : synonyms.split(", ") };
}

/** In the order that `export` writes them. A field is named after its argument, where it has one. */
export const COLUMNS = {
  schedule: column(
    "Schedule",
    "identifier",
    ALL,
    "Schedule name, Payment schedule, Invoice schedule, Payment plan",
  ),
  account: column("Account", "identifier", ALL, "Account key, Customer account, Zuora account"),
  accountNumber: column("Account number", "identifier", ALL, "Customer account number, Zuora account number"),
  accountId: column("Account id", "identifier", ALL, "Customer account id, Zuora account id"),
  invoice: column("Invoice", "list", COLLECTED, "Invoices, Invoice number, Invoice numbers"),
  invoiceId: column("Invoice id", "list", COLLECTED),
  debitMemo: column("Debit memo", "list", COLLECTED, "Debit memos, Debit memo number"),
  debitMemoId: column("Debit memo id", "list", COLLECTED),
  documentType: column("Billing document type", "documentType", COLLECTED),
  document: column("Billing document", "list", COLLECTED, "Billing documents, Billing document number"),
  documentId: column("Billing document id", "list", COLLECTED),
  orders: column("Orders", "list", INVOICES, "Order, Order number, Order numbers"),
  name: column("Name", "text", INVOICES, "Milestone, Item name"),
  startDate: column("Start date", "date", AGREEMENTS, "Start, First payment date"),
  period: column("Period", "period", AGREEMENTS, "Frequency, Interval"),
  occurrences: column(
    "Occurrences",
    "count",
    AGREEMENTS,
    "Instalments, Installments, Number of payments, Number of instalments, Number of installments",
  ),
  originalDate: column("Original date", "date", AGREEMENTS),
  scheduledDate: column(
    "Date",
    "date",
    COLLECTED,
    "Scheduled date, Due date, Payment date, Collection date, New date, Item date, Item scheduled date",
  ),
  runDate: column("Run date", "date", INVOICES),
  amount: column(
    "Amount",
    "amount",
    ALL,
    "Amount due, Payment amount, Instalment amount, Installment amount",
  ),
  "item:amount": column("Item amount", "amount", COLLECTED),
  percentage: column("Percentage", "percentage", INVOICES, "Percent"),
  totalAmount: column("Total amount", "amount", COLLECTED),
  currency: column("Currency", "currency", ALL, "Currency code, Ccy, Payment currency"),
  "item:currency": column("Item currency", "currency", COLLECTED),
  skip: column("Skip", "dates", AGREEMENTS, "Skips, Skip dates, Skipped dates"),
  monthEnd: column("Month end", "flag", AGREEMENTS, "End of month"),
  nextDueDate: column("Next due date", "date", AGREEMENTS),
  key: column("Key", "identifier", ["payments", "invoices"], "Item key"),
  description: column("Description", "text", COLLECTED),
  "schedule:description": column("Schedule description", "text", COLLECTED),
  "item:description": column("Item description", "text", COLLECTED),
  notes: column("Notes", "text", INVOICES, "Note"),
  paymentMethodId: column("Payment method id", "identifier", COLLECTED, "Payment method"),
  "item:paymentMethodId": column("Item payment method id", "identifier", COLLECTED, "Item payment method"),
  paymentGatewayId: column("Payment gateway id", "identifier", COLLECTED, "Payment gateway, Gateway"),
  "item:paymentGatewayId": column("Item payment gateway id", "identifier", COLLECTED, "Item payment gateway"),
  runHour: column("Run hour", "count", COLLECTED),
  "item:runHour": column("Item run hour", "count", COLLECTED),
  paymentOption: column("Payment option", "paymentOption", COLLECTED, "Payment options"),
  "item:paymentOption": column("Item payment option", "paymentOption", COLLECTED),
  linkedPayments: column("Linked payments", "list", COLLECTED, "Linked payment"),
  acceptUnpaid: column("Accept unpaid", "flag", COLLECTED),
  standalone: column("Standalone", "flag", COLLECTED),
  prepayment: column("Prepayment", "flag", COLLECTED),
  specificSubscriptions: column("Specific subscriptions", "subscriptions", INVOICES),
  additionalSubscriptionsToBill: column(
    "Additional subscriptions to bill",
    "list",
    INVOICES,
    "Additional subscriptions",
  ),
  targetDateForAdditionalSubscriptions: column("Target date for additional subscriptions", "date", INVOICES),
  invoiceSeparately: column("Invoice separately", "flag", INVOICES),
  paused: column("Paused", "flag", INVOICES),
  allowBackdated: column("Allow backdated", "dates", ALL),
  paymentScheduleNumber: column("Payment schedule number", "identifier", COLLECTED, "Schedule number"),
  adopt: column("Adopt", "identifier", ALL),

  // Data Loader's template.
  isNewSchedule: column("IsNewPaymentSchedule", "flag", COLLECTED),
  isNewItem: column("IsNewItems", "flag", COLLECTED),

  // A data source export, whose schedules are in Zuora already.
  exportedNumber: column("Payment Schedule: Payment Schedule Number", "identifier", COLLECTED),
  exportedId: column("Payment Schedule: ID", "identifier", COLLECTED),
  exportedStatus: column("Payment Schedule Item: Status", "text", COLLECTED),
  exportedScheduleStatus: column("Payment Schedule: Status", "text", COLLECTED),
} satisfies Record<string, Column>;

export type FixedField = keyof typeof COLUMNS;

/** `Region__c` is a schedule's custom field, and `item:Region__c` an item's. */
export type Field = FixedField | `${string}__c`;

/** A data source export's headings, which are `Object: Field`. */
export const EXPORTED_HEADINGS: Readonly<Record<string, FixedField>> = {
  "Account: Account Number": "accountNumber",
  "Invoice: Invoice Number": "invoice",
  "Debit Memo: Debit Memo Number": "debitMemo",
  "Debit Memo: Memo Number": "debitMemo",
  "Payment Schedule: Number": "exportedNumber",
  "Payment Schedule Item: Payment Schedule Number": "exportedNumber",
  "Payment Schedule Item: Payment Schedule ID": "exportedId",
  "Payment Schedule Item: Scheduled Date": "scheduledDate",
  "Payment Schedule Item: Amount": "amount",
  "Payment Schedule Item: Currency": "currency",
  "Payment Schedule Item: Run Hour": "runHour",
  "Payment Schedule Item: Description": "description",
  "Payment Schedule Item: Payment Method ID": "paymentMethodId",
  "Payment Schedule Item: Payment Gateway ID": "paymentGatewayId",
};

/** Headings that could mean something else. Each counts only where no other column has its meaning. */
export const VAGUE_HEADINGS: Readonly<Record<string, FixedField>> = {
  Plan: "schedule",
  "Plan name": "schedule",
  Agreement: "schedule",
  Payments: "occurrences",
  Count: "occurrences",
  Total: "totalAmount",
};

/** Best first: where a sheet has several, the first that is filled counts. */
export const ACCOUNTS: readonly Field[] = ["accountNumber", "account", "accountId"];
export const NUMBERS: readonly Field[] = ["paymentScheduleNumber", "exportedNumber", "exportedId", "adopt"];
export const DOCUMENTS: readonly Field[] = [
  "invoice",
  "debitMemo",
  "document",
  "invoiceId",
  "debitMemoId",
  "documentId",
];

/** What a schedule sets for its items, unless an item sets its own. */
export const DEFAULTS = [
  "currency",
  "paymentMethodId",
  "paymentGatewayId",
  "runHour",
  "paymentOption",
] as const;

export function isCustomField(field: Field): field is `${string}__c` {
  return field.endsWith("__c");
}

export function columnOf(field: Field): Column {
  return isCustomField(field) ? column(field.replace(/^item:/, "Item "), "custom", ALL) : COLUMNS[field];
}

export function headingOf(field: Field): string {
  return columnOf(field).heading;
}
