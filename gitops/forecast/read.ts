import { messageOf, UserError } from "../../provider/core/errors";
import { compareText } from "../../provider/core/json";
import { chunks, unique } from "../../provider/core/lists";
import { nameIn } from "../../provider/core/pulumi";
import { printable } from "../../provider/core/text";
import { isPending } from "../../provider/rules";
import { hostedProviders, Run, type Inspection } from "../../provider/tooling";
import { allOf } from "../all-of";
import type { StoredSchedule } from "../engine/state";
import type { Reading } from "./project";

type Stored = Pick<StoredSchedule, "urn" | "type" | "id" | "outputs">;

const ACCOUNTS_IN_A_QUERY = 99;

/** Zuora's words, or a path, could quote a secret argument. The request id cannot. */
function failureOf({ report, secrets }: Inspection, error: unknown): UserError {
  const message = messageOf(error);
  const request = /request id [\w-]+/.exec(message)?.[0] ?? "no request id";
  const cause = secrets.length > 0 ? `it could not be read from Zuora (${request}). Run again.` : message;
  return new UserError(`${printable(report.name)}: ${cause}`);
}

/** Adds what an inspection lacks: current names, cancel dates and balances. */
async function completed({ zuora }: Run, inspections: readonly Inspection[]): Promise<Reading[]> {
  const accounts = unique(inspections.map(({ account }) => account.number));
  const hint = { count: inspections.length, groups: chunks(accounts, ACCOUNTS_IN_A_QUERY) };
  const read = async ({ live: either, account, secrets, report: stored }: Inspection): Promise<Reading> => {
    // State may have an old name, or none. A name could give a secret account away, so that stays as masked.
    const name = secrets.length === 0 ? await zuora.accounts.nameOf(account, hint) : undefined;
    const report = { ...stored, customer: name ?? stored.customer };
    if (report.kind === "invoice") return { report, invoice: either as Reading["invoice"], documents: [] };
    const live = either as Reading["payment"];
    if (!live?.items.some(isPending)) return { report, payment: live, documents: [] };
    // A bulk read lacks the cancel date, and every document but one.
    const whole = await zuora.payments.read(live.id);
    if (!whole) return { report: { ...report, ledger: undefined }, documents: [] };
    // A standalone payment settles no document, so no balance limits it.
    const limiting = whole.standalone === true ? [] : whole.documents;
    const documents = await Promise.all(limiting.map((one) => zuora.documents.read(one, account, hint)));
    return { report, payment: { ...live, cancelDate: whole.cancelDate }, documents };
  };
  return allOf(
    inspections.map((inspection) =>
      read(inspection).catch((error: unknown) => Promise.reject(failureOf(inspection, error))),
    ),
  );
}

/**
 * Asks for all of them at once, which lets the provider read in bulk. One failure fails the whole, because a
 * forecast of some schedules would pass for one of all.
 */
export async function readSchedules(run: Run, stored: readonly Stored[]): Promise<Reading[]> {
  const providers = hostedProviders(run);
  // An update that stopped in the middle of a rename leaves one schedule in state twice.
  const distinct = [...new Map(stored.map((schedule) => [schedule.id, schedule])).values()];
  const inspections = await allOf(
    distinct.map(async ({ urn, type, id, outputs }) => {
      const inspection = await providers[type].inspect(id, outputs);
      // After an alias, the provider remembers the URN of the last write.
      return { ...inspection, report: { ...inspection.report, urn, name: nameIn(urn) } };
    }),
  );
  return (await completed(run, inspections)).sort((a, b) => compareText(a.report.name, b.report.name));
}
