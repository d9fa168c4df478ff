import { listedAcceptances } from "../listed-acceptance";
import type { Rules } from "../rules";
import { INVOICE_WORDS } from "../wording";
import type { LiveInvoiceSchedule } from "./live";
import type { InvoiceCall } from "./model";
import { invoiceOutputs } from "./outputs";
import { draftInvoice } from "./planner";
import { fixedDifferences, planInvoiceRemoval, replacementRefusals } from "./removal";
import { parseInvoice, type InvoiceDeclaration } from "./schema";

export const invoiceRules: Rules<InvoiceDeclaration, LiveInvoiceSchedule, InvoiceCall> = {
  kind: "invoice",
  itemsName: "scheduleItems",
  identifying: ["accountKey", "orders", "specificSubscriptions", "adopt"],
  parse: parseInvoice,
  draft: draftInvoice,
  acceptances: (declaration, accepted) => listedAcceptances(declaration, accepted, INVOICE_WORDS),
  planRemoval: planInvoiceRemoval,
  fixedDifferences,
  replacementRefusals,
  outputs: invoiceOutputs,
};
