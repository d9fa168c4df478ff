import { z } from "zod";
import { dateAt } from "../../provider/core/dates";
import { describeTenant, type Tenant } from "../../provider/core/tenant";
import { anyReply, isFailure, orMissing, ZuoraClient, ZuoraError } from "../../provider/tooling";
import type { Finding } from "./finding";
import { hostKindOf, type HostKind } from "./hosts";

/** Asking for a record that cannot exist tells a missing feature from a present one, and reads no customer's data. */
const NO_SUCH_ID = "0".repeat(32);

const HOSTS: Record<HostKind, string> = {
  production: "PRODUCTION: an apply there moves real money",
  sandbox: "a sandbox, not production",
  loopback: "on this machine: the emulator, or a tunnel that may lead to production",
  unknown: "not an address that Zuora documents, so it may be production",
};

interface Feature {
  subject: string;
  read: (client: ZuoraClient) => Promise<unknown>;
  ifMissing: "FAIL" | "warn";
  cure: string;
}

const absentRecords =
  (...collections: string[]): Feature["read"] =>
  async (client) => {
    for (const name of collections) await orMissing(client.get(`/v1/${name}/${NO_SUCH_ID}`, anyReply));
  };

const FEATURES: Feature[] = [
  {
    subject: "Accounts",
    read: absentRecords("accounts"),
    ifMissing: "FAIL",
    cure: "Give the API user a role that can read accounts, and check zuora:entityId and zuora:orgIds.",
  },
  {
    subject: "Payment schedules",
    read: absentRecords("payment-schedules"),
    ifMissing: "FAIL",
    cure:
      "PaymentSchedule needs the features Invoice Settlement and Payment Schedules. Have them turned on, " +
      "and let the API user create, update and cancel payment schedules.",
  },
  {
    subject: "Invoice schedules",
    read: absentRecords("invoice-schedules", "orders"),
    ifMissing: "FAIL",
    cure:
      "InvoiceSchedule needs the features Orders and Billing Schedule. Have them turned on, " +
      'and give the API user the permission "Do Bill Runs For Multiple Accounts".',
  },
  {
    subject: "Object Query",
    read: (client) =>
      client.get(
        `/object-query/accounts?filter[]=id.EQ:${NO_SUCH_ID}`,
        z.object({ data: z.array(z.unknown()) }),
      ),
    ifMissing: "warn",
    cure: "Ask Zuora's support to turn it on. Until then large stacks are slower, and export cannot list invoice schedules.",
  },
];

export async function checkTenant(client: ZuoraClient): Promise<Finding[]> {
  const host = HOSTS[hostKindOf(client.settings.baseUrl)];
  let tenant: Tenant;
  try {
    tenant = await client.tenant();
  } catch (error) {
    if (!(error instanceof ZuoraError)) throw error;
    const facts = `${new URL(client.settings.baseUrl).host} is ${host}`;
    return [
      { subject: "Credentials", result: "FAIL", facts: error.facts, cure: tokenCure(error) },
      { subject: "Tenant", result: "skip", facts },
      ...notChecked("needs credentials").slice(2),
    ];
  }
  return [
    { subject: "Credentials", result: "ok", facts: "Zuora issued a token" },
    { subject: "Tenant", result: "ok", facts: `${describeTenant(tenant)}, ${host}` },
    checkTimeZone(client.settings.timeZone, await client.now()),
    ...(await Promise.all(FEATURES.map((feature) => checkFeature(client, feature)))),
  ];
}

export function notChecked(why: string): Finding[] {
  const subjects = ["Credentials", "Tenant", "Time zone", ...FEATURES.map(({ subject }) => subject)];
  return subjects.map((subject) => ({ subject, result: "skip", facts: why }));
}

function nextStepOf({ message, facts }: ZuoraError): string {
  return message.slice(facts.length).trim();
}

/** The provider's own advice on refused credentials is about stored state, which the doctor does not use. */
function tokenCure(error: ZuoraError): string {
  return nextStepOf(error).includes("ZUORA_CLIENT_ID")
    ? "Set ZUORA_CLIENT_ID and ZUORA_CLIENT_SECRET from an OAuth client of this very tenant. They win over the stack's config."
    : nextStepOf(error);
}

function checkTimeZone(timeZone: string | undefined, now: number): Finding {
  const subject = "Time zone";
  const today = dateAt(now, timeZone);
  if (timeZone !== undefined)
    return { subject, result: "ok", facts: `${timeZone}, where it is ${today} by Zuora's clock` };
  return {
    ...{ subject, result: "warn", facts: `Not set, so every date before ${today} counts as past.` },
    cure: 'Set zuora:timeZone (ZUORA_TIME_ZONE) to the zone in the tenant\'s profile, such as "America/Los_Angeles".',
  };
}

async function checkFeature(
  client: ZuoraClient,
  { subject, read, ifMissing, cure }: Feature,
): Promise<Finding> {
  try {
    await read(client);
    return { subject, result: "ok", facts: "available" };
  } catch (error) {
    if (!(error instanceof ZuoraError)) throw error;
    const { facts, kind } = error;
    if (isFailure(error, "no-endpoint", "forbidden", "not-found"))
      return { subject, result: ifMissing, facts, cure };
    const advice: Partial<Record<typeof kind, string>> = {
      rejected: "Check zuora:entityId, which a client for several entities needs, and zuora:orgIds.",
      fatal: tokenCure(error),
    };
    return {
      subject,
      result: "FAIL",
      facts,
      cure: advice[kind] ?? "Check Zuora's status and the network, and try again.",
    };
  }
}
