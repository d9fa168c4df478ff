import { expect } from "chai";
import { startEmulator } from "../../emulator";
import { createLocalStack } from "../../tools/local-stack";
import { routesOf, writesIn } from "../support/world";

const nameIn = (urn) => urn.split("::").at(-1);

/** A stack frame, the stand-in for an unknown value, a field of our own, or an unset value turned into text. */
const NOISE = /^\s+at \S+|04da6b54-80e4|__zuora|__memory|__provider|<nil>|undefined|\[object|^\s*:\s*$/m;

/**
 * A stack on the real engine and an emulated tenant. An operation takes seconds, so a suite puts many resources
 * through the same few, each on an account that is named after it, and asserts on them one by one.
 */
export class EngineStack {
  /** `settings` takes the emulator and gives options for `createLocalStack`. */
  static async start({ settings = (zuora) => ({ env: zuora.env }), ...emulatorOptions } = {}) {
    const zuora = await startEmulator(emulatorOptions);
    return new EngineStack(zuora, await createLocalStack({ program: async () => {}, ...settings(zuora) }));
  }

  accountIds = new Map();

  constructor(zuora, { stack, workDir, dispose }) {
    Object.assign(this, { zuora, stack, workDir, dispose });
  }

  addAccounts(...names) {
    for (const name of names) this.accountIds.set(name, this.zuora.addAccount({ accountNumber: name }).id);
  }

  /** The account's schedules of both kinds, as Zuora holds them, oldest first. */
  schedules(account) {
    return this.allSchedules().filter(({ accountId }) => accountId === this.accountIds.get(account));
  }

  schedule(account) {
    const schedules = this.schedules(account);
    expect(schedules, `the schedules of ${account}`).to.have.length(1);
    return schedules[0];
  }

  item(account, date) {
    const { items, scheduleItems } = this.schedule(account);
    return (items ?? scheduleItems).find((item) => (item.scheduledDate ?? item.runDate) === date);
  }

  /** Acts as a person in Zuora's UI. */
  async inZuora(method, path, body) {
    const reply = await this.zuora.call(method, path, body);
    expect(reply.body.success, JSON.stringify(reply.body)).to.equal(true);
    return reply.body;
  }

  preview(program, options) {
    return this.succeeding("preview", program, options);
  }

  up(program, options) {
    return this.succeeding("up", program, options);
  }

  refresh(options) {
    return this.succeeding("refresh", undefined, options);
  }

  destroy(options) {
    return this.succeeding("destroy", undefined, options);
  }

  async succeeding(operation, program, options) {
    const result = await this.attempt(operation, program, options);
    expect(result.failure?.message, result.output).to.equal(undefined);
    return result;
  }

  async failing(operation, program, options) {
    const result = await this.attempt(operation, program, options);
    expect(result.failure, result.output).to.be.an("error");
    return result;
  }

  async attempt(operation, program, options) {
    const [events, firstRequest, schedulesBefore] = [[], this.zuora.requests.length, this.allSchedules()];
    const result = { output: "" };
    const print = (text) => void (result.output += text);
    try {
      const { outputs = {} } = await this.stack[operation]({
        ...{ color: "never", parallel: 100, onOutput: print, onError: print },
        onEvent: (event) => events.push(event),
        program: program && (async () => program()),
        ...options,
      });
      result.outputs = Object.fromEntries(Object.entries(outputs).map(([name, { value }]) => [name, value]));
    } catch (failure) {
      result.failure = failure;
    }
    if (process.env.SHOW_ENGINE_OUTPUT) console.log(`$ pulumi ${operation}\n${result.output}`);
    const requests = this.zuora.requests.slice(firstRequest);
    const writes = writesIn(requests);
    const known = [...schedulesBefore, ...this.allSchedules()];
    const writesFor = (account) => writes.filter(concerns(this.accountIds.get(account), account, known));
    const routesFor = (account) => routesOf(writesFor(account));
    return { ...result, ...readEvents(events), requests, writes, writesFor, routesFor };
  }

  allSchedules() {
    return [...this.zuora.paymentSchedules(), ...this.zuora.invoiceSchedules()];
  }

  async close() {
    await this.dispose();
    await this.zuora.close();
  }
}

function concerns(accountId, accountNumber, schedules) {
  const ids = schedules
    .filter((schedule) => schedule.accountId === accountId)
    .flatMap(({ id, items, scheduleItems }) => [id, ...(items ?? scheduleItems).map((item) => item.id)]);
  const namesAccount = (body) => [accountId, accountNumber].some((key) => body.includes(`"${key}"`));
  return ({ path, body }) => ids.some((id) => path.includes(id)) || namesAccount(JSON.stringify(body ?? {}));
}

/** `changes` has the steps other than "same" by resource name, and `block` what the provider printed for one. */
function readEvents(events) {
  const changes = {};
  for (const { op, urn, type } of events.flatMap((event) => event.resourcePreEvent?.metadata ?? [])) {
    if (op !== "same" && type.includes("zuora")) (changes[nameIn(urn)] ??= []).push(op);
  }
  const diagnostics = events.flatMap((event) => event.diagnosticEvent ?? []);
  const messages = (isWanted) =>
    diagnostics.filter(({ severity }) => isWanted(severity)).map(({ message }) => message.trimEnd());
  const printed = messages((severity) => severity.startsWith("info")).join("\n");
  const block = (name) => printed.split(/\n(?=\S)/).find((text) => text.startsWith(`${name}  `));
  return { changes, printed, block, errors: messages((severity) => severity === "error") };
}

export function expectEmpty(preview) {
  expect(preview.changes, preview.output).to.deep.equal({});
  expect(preview.writes).to.deep.equal([]);
}

export function expectClean(...results) {
  for (const { output } of results) expect(output).not.to.match(NOISE);
}

/** Items from `{ "2027-01-15": 100 }`. */
export function payments(amountsByDate) {
  return Object.entries(amountsByDate).map(([scheduledDate, amount]) => ({ scheduledDate, amount }));
}

export function urnOf(paymentSchedule) {
  return `urn:pulumi:dev::billing::pulumi-nodejs:dynamic/zuora:PaymentSchedule::${paymentSchedule}`;
}
