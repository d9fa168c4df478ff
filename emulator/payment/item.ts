import { requirePayable } from "../api/fields";
import type { Day } from "../tenant/calendar";
import type { CustomValues } from "../tenant/custom-fields";
import { badValue } from "../tenant/errors";
import type { ItemTerms, PaymentItem, PaymentOption, PaymentSchedule } from "../tenant/records";
import type { Tenant } from "../tenant/tenant";
import { initial, updated } from "../tenant/updates";
import { acceptedOptions } from "./options";
import type { ItemUpdateRequest, NewItemRequest } from "./requests";

interface ItemDraft extends ItemTerms {
  number: number;
  scheduledDate: Day;
  description: string | null;
  paymentOption?: readonly PaymentOption[];
  customFields?: CustomValues;
}

export function newItem(tenant: Tenant, schedule: PaymentSchedule, draft: ItemDraft): PaymentItem {
  requirePayable(draft.amount, draft.currency);
  const fields = tenant.customFields.PaymentScheduleItem;
  return {
    id: tenant.newId(),
    number: draft.number,
    status: "Pending",
    scheduledDate: draft.scheduledDate,
    runHour: draft.runHour,
    amount: draft.amount,
    balance: draft.amount,
    currency: draft.currency,
    paymentMethodId: draft.paymentMethodId,
    paymentGatewayId: draft.paymentGatewayId,
    description: draft.description,
    errorMessage: null,
    paymentOption: schedule.paymentOption.length > 0 ? schedule.paymentOption : (draft.paymentOption ?? []),
    paymentIds: [],
    cancellationReason: null,
    cancellation: null,
    countsAsOccurrence: true,
    customFields: fields.create({ ...fields.inherited(schedule.customFields), ...draft.customFields }),
    ...tenant.created(),
  };
}

export function newCustomItem(
  tenant: Tenant,
  schedule: PaymentSchedule,
  request: NewItemRequest,
  number: number,
): PaymentItem {
  const { newItemRunHour } = tenant.switches;
  if (typeof request.runHour === "number" && newItemRunHour === "string") {
    throw badValue("Invalid value for 'runHour': a new item takes it as a string.");
  }
  if (typeof request.runHour === "string" && newItemRunHour === "integer") {
    throw badValue("Invalid value for 'runHour': a new item takes it as an integer.");
  }
  return newItem(tenant, schedule, {
    number,
    scheduledDate: request.scheduledDate,
    runHour: Number(request.runHour ?? 0),
    amount: request.amount,
    currency: request.currency ?? schedule.account.currency,
    paymentMethodId: initial(request.paymentMethodId),
    paymentGatewayId: initial(request.paymentGatewayId),
    description: initial(request.description),
    paymentOption: acceptedOptions(tenant, request.paymentOption),
    customFields: request.fields__c,
  });
}

export function updatedTerms(
  tenant: Tenant,
  current: ItemTerms,
  sent: Pick<ItemUpdateRequest, keyof ItemTerms>,
): ItemTerms {
  const { clearedBy } = tenant.switches;
  const terms: ItemTerms = {
    amount: sent.amount ?? current.amount,
    currency: sent.currency ?? current.currency,
    runHour: sent.runHour ?? current.runHour,
    paymentMethodId: updated(current.paymentMethodId, sent.paymentMethodId, clearedBy),
    // The gateway is the one field that Zuora declares nullable, so null always clears it.
    paymentGatewayId:
      sent.paymentGatewayId === null
        ? null
        : updated(current.paymentGatewayId, sent.paymentGatewayId, clearedBy),
  };
  requirePayable(terms.amount, terms.currency);
  return terms;
}

export function cancelled(tenant: Tenant, item: PaymentItem, reason: string | null = null): PaymentItem {
  return {
    ...item,
    status: "Canceled",
    cancellationReason: reason,
    cancellation: tenant.cancelledNow(),
    ...tenant.touched(),
  };
}
