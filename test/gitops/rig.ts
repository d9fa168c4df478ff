import { expect } from "chai";
import { startEmulator } from "../../emulator";
import { apply, plan } from "../../gitops";
import { changedSchedules } from "../../gitops/review/saved-plan";
import { createLocalStack } from "../../tools/local-stack";
import { itemsOf, routesOf, writesIn } from "../support/world";

/** A stack on the real engine, and an emulated tenant. */
export class Rig {
  program = () => {};

  static async start({ config } = {}) {
    const rig = new Rig();
    rig.zuora = await startEmulator();
    const program = async () => void rig.program();
    return Object.assign(rig, await createLocalStack({ program, config, env: rig.zuora.env }));
  }

  /** The writes since the last call. */
  takeWrites() {
    const routes = routesOf(writesIn(this.zuora.requests));
    this.zuora.clearRequests();
    return routes;
  }

  /** The items of each of an account's payment schedules, as Zuora holds them. */
  held(account) {
    return this.schedulesOf(account).map(itemsOf);
  }

  schedulesOf(account) {
    return this.zuora.paymentSchedules().filter(({ accountNumber }) => accountNumber === account);
  }

  /** Applies a plan, and checks that the next one is empty. */
  async applyFully(reviewed) {
    const result = await apply(this.stack, reviewed);
    const next = await plan(this.stack);
    expect([...changedSchedules(next), ...next.others]).to.deep.equal([]);
    return result;
  }

  async close() {
    await this.zuora.close();
    await this.dispose();
  }
}

export function failureOf(promise) {
  return promise.then(
    () => expect.fail("It did not fail."),
    (error) => error,
  );
}

export const actionsOf = ({ schedules }) =>
  Object.fromEntries(schedules.map(({ name, action }) => [name, action]));
