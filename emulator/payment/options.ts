import { z } from "zod";
import { parseBody } from "../api/fields";
import type { PaymentOption } from "../tenant/records";
import type { Tenant } from "../tenant/tenant";

const pair = z.strictObject({ key: z.string(), value: z.string() });
const pairedOptions = z.object({ paymentOption: z.array(z.object({ detail: pair.optional() })).optional() });

/** Refuses payment options that are not in the tenant's form. As a map, `{key, value}` is just two options. */
export function acceptedOptions(
  tenant: Tenant,
  paymentOption: readonly PaymentOption[] | undefined,
): readonly PaymentOption[] | undefined {
  if (tenant.switches.paymentOptionDetail === "key-value") parseBody(pairedOptions, { paymentOption });
  return paymentOption;
}
