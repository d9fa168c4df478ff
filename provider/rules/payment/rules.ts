import type { Accepted } from "../acceptance";
import { listedAcceptances } from "../listed-acceptance";
import type { Rules } from "../rules";
import { CUSTOM_WORDS } from "../wording";
import type { PaymentRow } from "./describe";
import { fixedDifferences } from "./identity";
import type { LivePaymentSchedule } from "./live";
import { itemDefaults, type PaymentCall } from "./model";
import { paymentOutputs } from "./outputs";
import { draftPayment } from "./planner";
import { recurringAcceptances } from "./recurring-acceptance";
import { planPaymentRemoval, replacementRefusals } from "./removal";
import { isRecurring, parsePayment, type PaymentDeclaration } from "./schema";

export const paymentRules: Rules<PaymentDeclaration, LivePaymentSchedule, PaymentCall> = {
  kind: "payment",
  itemsName: "items",
  identifying: [
    "accountNumber",
    "accountId",
    "paymentScheduleNumber",
    "adopt",
    "billingDocument",
    "billingDocuments",
    "standalone",
    "prepayment",
  ],
  parse: parsePayment,
  draft: draftPayment,
  acceptances: (declaration, accepted: Accepted<PaymentRow>) =>
    isRecurring(declaration)
      ? recurringAcceptances(declaration, accepted)
      : listedAcceptances(declaration, accepted, CUSTOM_WORDS, itemDefaults(declaration)),
  planRemoval: planPaymentRemoval,
  fixedDifferences,
  replacementRefusals,
  outputs: paymentOutputs,
};
