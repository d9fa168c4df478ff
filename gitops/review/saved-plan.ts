import { z } from "zod";
import { UserError } from "../../provider/core/errors";
import { isObject, plainJson, sha256 } from "../../provider/core/json";
import type { NoticeCode, ScheduleReport } from "../../provider/core/report";
import { describeTenant, isSameTenant, type Tenant } from "../../provider/core/tenant";
import { printable, quoted } from "../../provider/core/text";

const KIND = "pulumi-zuora-schedules plan";
const FORMAT = 1;

/** A change to a resource that is not a schedule. */
export interface OtherChange {
  urn: string;
  type: string;
  op: "create" | "update" | "replace" | "delete" | "import";
  /** The names of the properties that change. */
  properties: string[];
  /** A digest of the new inputs, without their secrets. */
  inputs: string;
}

/** Where a plan applies. */
export interface Target {
  project: string;
  stack: string;
  tenant: Tenant;
}

/** What applying a stack would do. Plain JSON that holds no secret. */
export interface Plan extends Target {
  kind: typeof KIND;
  format: typeof FORMAT;
  /** SHA-256 of everything else. It reveals damage and edits, but it is not a signature. */
  checksum: string;
  /** The tenant's date when the plan was made. */
  date: string;
  /** A digest of every schedule that the program declares. */
  program: string;
  /** A digest of the declaration of each schedule that changes, by URN. Absent in plans of the first release. */
  declarations?: Record<string, string>;
  /** How many schedules need no change. */
  unchanged: number;
  /** The schedules that change or have a notice, by name. */
  schedules: ScheduleReport[];
  others: OtherChange[];
}

const [text, optionalText, count] = [z.string(), z.string().optional(), z.int().nonnegative()];
const termFields = { date: optionalText, amount: optionalText, percentage: optionalText, currency: text };
const terms = z.object(termFields).optional();
const ledgerItems = z.array(
  z.object({
    ...{ ...termFields, id: optionalText, name: optionalText },
    status: z.enum(["pending", "paused", "settled", "failed"]),
  }),
);
const fields = z.array(
  z.object({ field: text, before: optionalText, after: optionalText, drift: z.boolean() }),
);

const itemChange = z.object({
  action: z.enum(["add", "update", "cancel", "skip", "remove"]),
  ...{ itemId: optionalText, name: optionalText, before: terms, after: terms, fields, drift: z.boolean() },
  paymentMethod: optionalText,
});

const notice = z.object({
  // A later release may add codes within the format.
  code: z.custom<NoticeCode>((code) => typeof code === "string"),
  ...{ item: terms, message: text, remedy: optionalText },
});

const report = z.object({
  ...{ urn: text, name: text, id: optionalText, number: optionalText, account: text, calls: count, fields },
  kind: z.enum(["payment", "invoice"]),
  action: z.enum(["none", "create", "adopt", "update", "replace", "remove", "forget", "unknown"]),
  ...{ customer: optionalText, source: optionalText },
  ledger: z.object({ before: ledgerItems, after: ledgerItems }).optional(),
  items: z.array(itemChange),
  notices: z.array(notice),
  totals: z.array(z.object({ currency: text, before: text, after: text })),
});

const otherChange = z.object({
  ...{ urn: text, type: text, properties: z.array(text), inputs: text },
  op: z.enum(["create", "update", "replace", "delete", "import"]),
});

const savedPlan: z.ZodType<Plan> = z.object({
  ...{ kind: z.literal(KIND), format: z.literal(FORMAT), checksum: text, project: text, stack: text },
  tenant: z.object({ host: text, id: optionalText, entity: optionalText, orgIds: optionalText }),
  ...{
    date: text,
    program: text,
    declarations: z.record(text, text).optional(),
    unchanged: count,
    schedules: z.array(report),
    others: z.array(otherChange),
  },
});

export function sealed(content: Omit<Plan, "kind" | "format" | "checksum">): Plan {
  const checksum = sha256({ ...content, kind: KIND, format: FORMAT, checksum: undefined });
  return verified(plainJson({ ...content, kind: KIND, format: FORMAT, checksum }), "The new plan");
}

/** `subject` names the plan in an error. */
export function verified(value: unknown, subject: string): Plan {
  if (!isObject(value) || value.kind !== KIND) {
    throw new UserError(
      `${subject} is not a plan of zuora-schedules. Make one with \`zuora-schedules plan --out\`.`,
    );
  }
  if (typeof value.format === "number" && value.format > FORMAT) {
    throw new UserError(
      `${subject} has format ${value.format}, and this release reads up to ${FORMAT}. Upgrade pulumi-zuora-schedules, or plan again with this release.`,
    );
  }
  const result = savedPlan.safeParse(value);
  if (!result.success) {
    const where = printable(z.core.toDotPath(result.error.issues[0]?.path ?? []));
    throw damaged(subject, `${where} is missing or not valid`);
  }
  if (value.checksum !== sha256({ ...value, checksum: undefined }))
    throw damaged(subject, "its content does not match its checksum, so it was changed after it was made");
  // Not zod's copy, which lacks any field that a later release added and so would fail its checksum.
  return value as unknown as Plan;
}

export function damaged(subject: string, cause: string): UserError {
  return new UserError(`${subject} is damaged: ${cause}. Use the file as \`plan\` wrote it, or plan again.`);
}

export function assertMadeFor(plan: Target, target: Target): void {
  const stackOf = ({ project, stack }: Target): string => quoted(`${project}/${stack}`);
  if (stackOf(plan) !== stackOf(target)) {
    throw new UserError(
      `The plan was made for the stack ${stackOf(plan)}, not for ${stackOf(target)}. Apply it there, or plan this stack.`,
    );
  }
  if (!isSameTenant(plan.tenant, target.tenant)) {
    throw new UserError(
      `The plan was made for ${printable(describeTenant(plan.tenant))}, but the stack points at ${printable(describeTenant(target.tenant))}. ` +
        "Restore the stack's Zuora settings and credentials, or plan again.",
    );
  }
}

export function changedSchedules({ schedules }: Pick<Plan, "schedules">): ScheduleReport[] {
  return schedules.filter(({ action }) => action !== "none");
}
