import type { InvoiceDeclaration } from "../provider/rules/invoice/schema";
import type { PaymentDeclaration } from "../provider/rules/payment/schema";
import type { InvoiceScheduleArgs, InvoiceScheduleItemArgs } from "./invoice-types";
import type { PaymentScheduleArgs, PaymentScheduleItemArgs } from "./payment-types";

type InOnlyOne<A, B> = Exclude<keyof A, keyof B> | Exclude<keyof B, keyof A>;
type None<Names extends never> = Names;

/** Does not compile, and names the argument, if the classes and the provider do not both have it. */
export type UnmatchedArguments = [
  None<InOnlyOne<PaymentScheduleArgs, PaymentDeclaration>>,
  None<InOnlyOne<PaymentScheduleItemArgs, NonNullable<PaymentDeclaration["items"]>[number]>>,
  None<InOnlyOne<InvoiceScheduleArgs, InvoiceDeclaration>>,
  None<InOnlyOne<InvoiceScheduleItemArgs, InvoiceDeclaration["scheduleItems"][number]>>,
];
