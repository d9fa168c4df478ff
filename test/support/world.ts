import { expect } from "chai";
import { startEmulator } from "../../emulator";
import { SimulatedStack } from "./simulated-stack";

export { invoice, payment } from "./simulated-stack";

/** The requests that could change something in Zuora. */
export function writesIn(requests) {
  return requests.filter(({ method, path }) => method !== "GET" && path !== "/oauth/token");
}

/** `PUT /v1/payment-schedule-items/{id}/skip`, for comparing whole lists of calls. */
export function routesOf(requests) {
  return requests.map(({ method, path }) => `${method} ${path.replace(/[0-9a-f]{32}/g, "{id}")}`);
}

/** `2027-01-15 100 Pending`, by date. */
export function itemsOf(schedule) {
  const items = schedule.items ?? schedule.scheduleItems;
  return items
    .map((item) => `${item.scheduledDate ?? item.runDate ?? "undated"} ${item.amount} ${item.status}`)
    .sort();
}

/** An emulated tenant and a stack on it. Starts on 2026-12-01, with the sample tenant unless told otherwise. */
export class World extends SimulatedStack {
  static async start({ env, timing, ...options } = {}) {
    return new World(await startEmulator(options), { env, timing });
  }

  /** Applies the program, and checks that the next preview is empty. Returns the apply's result. */
  async apply(program, options) {
    const result = await this.up(program, options);
    expect(result.errors).to.deep.equal([]);
    await this.expectNoChanges(program);
    return result;
  }

  async expectNoChanges(program) {
    const preview = await this.preview(program);
    expect(preview.errors).to.deep.equal([]);
    expect(
      Object.entries(preview.ops).filter(([, op]) => op !== "same"),
      preview.output,
    ).to.deep.equal([]);
    return preview;
  }

  /** Checks that preview and up both refuse the program and write nothing. Returns the message. */
  async refusal(program, options) {
    const preview = await this.preview(program, options);
    const up = await this.up(program, options);
    expect(preview.errors, preview.output).to.have.length(1);
    const withoutRequestId = (message) => message.replace(/request id [\w-]+/, "");
    expect(up.errors.map(withoutRequestId)).to.deep.equal(preview.errors.map(withoutRequestId));
    expect([...preview.writes, ...up.writes]).to.deep.equal([]);
    return preview.errors[0];
  }

  /** The newest payment schedule, as Zuora holds it. */
  get payment() {
    return this.zuora.paymentSchedules().at(-1);
  }

  get invoice() {
    return this.zuora.invoiceSchedules().at(-1);
  }

  /** The newest payment schedule's item on a date, a live one for choice. */
  itemOn(date) {
    const items = this.payment.items.filter(({ scheduledDate }) => scheduledDate === date);
    return items.find(({ status }) => status !== "Canceled") ?? items[0];
  }

  /** Acts as a person in Zuora's UI. */
  async inZuora(method, path, body) {
    const reply = await this.zuora.call(method, path, body);
    expect(reply.status, JSON.stringify(reply.body)).to.equal(200);
    return reply.body;
  }

  close() {
    return this.zuora.close();
  }
}

/** Wraps a test that needs a world, and closes it afterwards. */
export function inWorld(options, test) {
  return async () => {
    const world = await World.start(test ? options : {});
    try {
      await (test ?? options)(world);
    } finally {
      await world.close();
    }
  };
}
