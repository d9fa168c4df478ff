import { UserError } from "../../core/errors";
import type { JsonObject } from "../../core/json";
import { groupBy, remembered } from "../../core/lists";
import { isPending } from "../../rules/items";
import type { PaymentCall } from "../../rules/payment/model";
import { isFailure, ZuoraError } from "../../zuora/failure";
import type { Zuora } from "../zuora";
import type { BatchResult, NewSchedule } from "./batches";
import { Spellings } from "./spellings";

/** Makes a payment schedule's writes, each in whichever spelling Zuora takes. */
export class PaymentWriter {
  private readonly spellings = new Spellings();
  /** Zuora's rejections of each call so far, by spelling. Their order changes when another call is accepted. */
  private readonly rejections = new Map<string, Map<string, ZuoraError>>();

  constructor(private readonly zuora: Zuora) {}

  async create(schedule: NewSchedule): Promise<BatchResult> {
    const rejections: ZuoraError[] = [];
    for (const { body, accept } of this.spellings.of(schedule.body)) {
      try {
        const result = await this.zuora.batches.create({ ...schedule, body });
        accept();
        return result;
      } catch (error) {
        if (!isFailure(error, "rejected")) throw error;
        rejections.push(error);
      }
    }
    throw asOne(rejections);
  }

  async send(id: string, call: PaymentCall, isFresh: boolean): Promise<void> {
    if ("due" in call && call.due && !isFresh) await this.assertStillPending(call.itemId);
    const key = `${id} ${JSON.stringify(call)}`;
    const rejections = remembered(this.rejections, key, () => new Map<string, ZuoraError>());
    const spellings = this.spellings.of("body" in call ? call.body : {});
    const spelling = spellings.find(({ body }) => !rejections.has(JSON.stringify(body))) ?? spellings[0];
    try {
      await this.write(id, call, spelling?.body ?? {});
      spelling?.accept();
    } catch (error) {
      if (!isFailure(error, "rejected") || spellings.length === 1) throw error;
      rejections.set(JSON.stringify(spelling?.body), error);
      // A rejected call may have done a part of its work, so the next spelling waits for another read.
      throw rejections.size < spellings.length
        ? new ZuoraError("locked", error.facts)
        : asOne([...rejections.values()]);
    }
  }

  private write(id: string, call: PaymentCall, body: JsonObject): Promise<void> {
    const { payments } = this.zuora;
    switch (call.kind) {
      case "update-schedule":
        return payments.update(id, body);
      case "cancel-schedule":
        return payments.cancel(id, call.cancelDate);
      case "add-items":
        return payments.addItems(id, body.items as JsonObject[]);
      case "update-item":
        return payments.updateItem(call.itemId, body);
      case "cancel-item":
        return payments.closeItem(call.itemId, "cancel");
      case "skip-item":
        return payments.closeItem(call.itemId, "skip");
      case "create":
        throw new UserError("the schedule is gone from Zuora. Run again.");
    }
  }

  /** Zuora does not promise to refuse an edit to an item that it collected during our earlier calls. */
  private async assertStillPending(itemId: string): Promise<void> {
    const item = await this.zuora.payments.readItem(itemId);
    if (!item || !isPending(item))
      throw new ZuoraError("locked", `Item ${itemId} stopped being pending during the apply.`);
  }
}

/** Any of the answers may be about the spelling alone, so each different one is given. */
function asOne(rejections: readonly ZuoraError[]): ZuoraError {
  const byReason = groupBy(rejections, ({ facts }) => facts.replace(/request id [^)]*/, ""));
  const facts = [...byReason.values()].map(([first]) => first?.facts);
  return new ZuoraError("rejected", facts.join(" In another spelling, "));
}
