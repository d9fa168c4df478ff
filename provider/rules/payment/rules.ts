import type { Rules } from "../rules";
import { fixedDifferences } from "./identity";
import type { LivePaymentSchedule } from "./live";
import type { PaymentCall } from "./model";
import { paymentOutputs } from "./outputs";
import { draftPayment } from "./planner";
import { planPaymentRemoval, replacementRefusals } from "./removal";
import { parsePayment, type PaymentDeclaration } from "./schema";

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
  planRemoval: planPaymentRemoval,
  fixedDifferences,
  replacementRefusals,
  outputs: paymentOutputs,
};
