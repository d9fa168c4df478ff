import { Refusal } from "../../core/errors";
import { remembered, unique } from "../../core/lists";
import { nameIn } from "../../core/pulumi";
import { quoted } from "../../core/text";
import type { Finding, Search } from "../../lifecycle/kind";
import type { LiveInvoiceSchedule, Scope } from "../../rules/invoice/live";
import { isPending, type InvoiceCall } from "../../rules/invoice/model";
import type { InvoiceDeclaration } from "../../rules/invoice/schema";
import { declaredScope, hasScope, overlaps } from "../../rules/invoice/scope";

export type InvoiceSearch = Search<InvoiceDeclaration, InvoiceCall>;

export interface InvoiceReader {
  read(id: string): Promise<LiveInvoiceSchedule | undefined>;
  /** The ids of the schedules that may bill these orders. */
  idsOn(orders: readonly string[], search: InvoiceSearch): Promise<string[]>;
}

/** An invoice schedule takes no number of our choosing, so it is known by the charges that it bills. */
export class Finder {
  /** What this run is about to create, by account. No read shows it yet. */
  private readonly newcomers = new Map<string, { urn: string; scope: Scope }[]>();

  constructor(private readonly reader: InvoiceReader) {}

  async find(search: InvoiceSearch): Promise<Finding<LiveInvoiceSchedule>> {
    const { resource, account, replacing } = search;
    const { urn } = resource.envelope;
    const scope = declaredScope(resource.declaration);
    const ids = unique(await this.reader.idsOn(scope.orders, search)).filter((id) => id !== replacing?.id);
    const schedules = (await Promise.all(ids.map((id) => this.reader.read(id)))).filter(
      (schedule) => schedule !== undefined,
    );

    const live = schedules.find((schedule) => hasScope(schedule, scope));
    if (live && (live.accountId ?? account.id) === account.id) return { live };
    // Zuora itself refuses charges that are billed, so a finished schedule is no danger.
    const rival =
      live ?? schedules.find((schedule) => schedule.items.some(isPending) && overlaps(schedule, scope));
    if (rival) {
      const remedy =
        (rival.accountId ?? account.id) === account.id
          ? `To manage it here, add adopt: "${rival.number}". To bill other charges of the order, name them in specificSubscriptions.`
          : "It is on another account. Check accountKey and orders.";
      throw new Refusal([
        `${rival.number} already bills some of these charges, so a new schedule could bill them twice. ${remedy}`,
      ]);
    }

    const others = remembered(this.newcomers, account.id, () => []);
    const twin = others.find((other) => other.urn !== urn && overlaps(other.scope, scope));
    if (twin) {
      throw new Refusal([
        `the resource ${quoted(nameIn(twin.urn))} bills some of the same charges. Remove one, or divide them with specificSubscriptions.`,
      ]);
    }
    others.push({ urn, scope });
    return {};
  }
}
