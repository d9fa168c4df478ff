import Big from "big.js";
import { expect } from "chai";
import fc from "fast-check";
import { SWITCHES } from "../../emulator";
import { addDays } from "../../provider/core/dates";
import { World } from "../support/world";
import { SUBJECTS } from "./subjects";

const SEED = {
  accounts: [{ accountNumber: "A1" }],
  orders: [{ accountNumber: "A1", orderNumber: "O-1", amount: 100 }],
  customFields: ["PaymentSchedule", "PaymentScheduleItem", "InvoiceScheduleItem"].map((object) => ({
    object,
    name: "Reference__c",
  })),
};

/** What only Zuora can know, and so may refuse after a clean preview. */
const ZUORA_MAY_REFUSE = /Zuora said: .*(is Completed|completed|Paused|paused)/;

const WEIGHTS = { edit: 10, apply: 6, agent: 6, wait: 4, refresh: 1, crash: 2, forget: 2 };
const number = fc.integer({ min: 0, max: 9999 });
/** Often the first item, so that several steps meet on the same one. */
const target = fc.oneof(fc.constant(0), number);
const step = fc.tuple(
  fc.constantFrom(...Object.entries(WEIGHTS).flatMap(([name, weight]) => Array(weight).fill(name))),
  number,
  target,
  number,
  number,
);

export const sequences = fc.record({
  subject: fc.constantFrom(...Object.keys(SUBJECTS)),
  switches: fc.record(
    Object.fromEntries(
      Object.entries(SWITCHES).map(([name, { values }]) => [name, fc.constantFrom(...values)]),
    ),
  ),
  noticeDays: fc.constantFrom("0", "0", "10"),
  start: fc.tuple(number, number, number),
  steps: fc.array(step, { minLength: 4, maxLength: 16, size: "max" }),
});

const itemsIn = (schedule) => schedule?.items ?? schedule?.scheduleItems ?? [];
const isSettled = ({ status }) => status !== "Pending" && status !== "Canceled";
const isAlive = ({ status }) => status !== "Canceled";
const termsText = (date, amount, percentage) =>
  `${date ?? "undated"} ${new Big(percentage ?? amount).toFixed(2)}`;
const itemText = (item) => termsText(item.scheduledDate ?? item.runDate, item.amount, item.percentage);

/** One resource, and what a bookkeeper watching Zuora would know about it. */
class Model {
  usedDates = new Set();
  /** How many instalments have carried each tag. */
  copies = new Map();
  /** Items that an agent cancelled. The customer has paid those another way. */
  withdrawn = [];
  log = [];

  constructor(world, subject, counts) {
    Object.assign(this, { world, subject, counts, zuora: world.zuora });
  }

  get today() {
    return this.zuora.today;
  }

  schedules() {
    return [...this.zuora.paymentSchedules(), ...this.zuora.invoiceSchedules()];
  }

  live() {
    return this.schedules().at(-1);
  }

  program(args) {
    return { plan: this.subject.resource(structuredClone(args)) };
  }

  async edit(n, ...numbers) {
    const [name, change] = Object.entries(this.subject.edits)[n % Object.keys(this.subject.edits).length];
    change(this.draft, this, ...numbers);
    this.log.push(`  ${name}: ${JSON.stringify(this.draft)}`);
  }

  async agent(n, ...numbers) {
    const [name, act] = Object.entries(this.subject.agent)[n % Object.keys(this.subject.agent).length];
    await act(this, ...numbers);
    this.log.push(`  ${name}`);
    await this.expectNoFailure();
  }

  async wait(n) {
    this.zuora.advanceTo(addDays(this.today, 1 + (n % 45)));
    await this.expectNoFailure();
  }

  async refresh() {
    const { errors, writes, output } = await this.world.refresh();
    expect({ errors, writes, output }).to.deep.equal({ errors: [], writes: [], output: "" });
  }

  async apply(n) {
    const program = this.program(this.draft);
    const before = itemsIn(this.live());
    const preview = await this.world.preview(program);
    const up = await this.world.up(program, { refresh: n % 5 === 0 });
    this.log.push(
      preview.output,
      ...up.errors,
      ...up.writes.map(
        ({ method, path, body, status }) => `  ${method} ${path} ${JSON.stringify(body)} ${status}`,
      ),
    );
    expect(preview.writes, "a preview writes nothing").to.deep.equal([]);
    this.expectSettledUntouched(before);

    if (preview.errors.length > 0) {
      expect(preview.errors[0]).not.to.match(/unexpected failure/);
      expect(up.errors, "an update refuses what its preview refused").to.deep.equal(preview.errors);
      expect(up.writes, "a refusal writes nothing").to.deep.equal([]);
    } else if (up.errors.length > 0)
      expect(up.errors[0], "an update fails after a clean preview").to.match(ZUORA_MAY_REFUSE);
    if (up.errors.length > 0) {
      this.counts.refusals++;
      if (this.applied && n % 3 > 0) this.draft = structuredClone(this.applied);
      return;
    }
    const wasRepairRefused = up.writes.some(({ status }) => status === 400) && /Zuora said/.test(up.output);
    if (!wasRepairRefused) this.expectAsPreviewed(preview.reports.plan, before, up.writes);
    this.applied = structuredClone(this.draft);
    this.counts.applies++;
    this.counts.writes += up.writes.length;
    this.expectNothingOwedTwice();
    await this.world.expectNoChanges(program);
  }

  /** The run dies after one of its writes, and the same program is run again. */
  async crash(n, ...numbers) {
    let writesLeft = 1 + (n % 3);
    const stop = this.zuora.onRequest(({ method, path }, phase) => {
      if (phase === "after" && method !== "GET" && path !== "/oauth/token" && --writesLeft === 0) {
        this.zuora.injectFault({ when: () => true, times: 1000, fault: { kind: "drop-before" } });
      }
    });
    const state = new Map(this.world.state);
    const { errors, writes } = await this.world.up(this.program(this.draft));
    stop();
    this.zuora.clearFaults();
    this.log.push(...writes.map(({ method, path, body }) => `  ${method} ${path} ${JSON.stringify(body)}`));
    const hasDied = writesLeft <= 0 && errors.length > 0;
    if (errors.length === 0) this.applied = structuredClone(this.draft);
    if (hasDied) this.world.state = state;
    await this.apply(...numbers);
  }

  /** The state is lost, and the program last applied is run again. */
  async forget() {
    const live = this.live();
    // A schedule with nothing pending or settled cannot be told from one that was destroyed.
    if (!this.applied || !itemsIn(live).some(isAlive)) return;
    const state = new Map(this.world.state);
    this.world.state.clear();
    const { errors, output } = await this.world.up(this.program(this.applied));
    this.log.push(output, ...errors);
    expect(
      this.schedules().map(({ id }) => id),
      "the schedule is found, not created again",
    ).to.deep.equal([live.id]);
    this.expectSettledUntouched(itemsIn(live));
    // With no record, a difference may need a person to say what is meant.
    if (errors.length > 0) return void (this.world.state = state);
    this.expectNothingOwedTwice();
    await this.world.expectNoChanges(this.program(this.applied));
  }

  async expectNoFailure() {
    if (!this.applied) return;
    const { errors } = await this.world.preview(this.program(this.applied));
    expect(errors, "an unchanged program does not fail").to.deep.equal([]);
  }

  expectSettledUntouched(before) {
    const now = new Map(itemsIn(this.live()).map((item) => [item.id, item]));
    const facts = (item) =>
      item && [
        itemText(item),
        item.amount,
        item.status,
        item.runHour,
        item.description,
        item.name,
        item.Reference__c,
      ];
    for (const item of before.filter(isSettled))
      expect(facts(now.get(item.id)), "a settled item is untouched").to.deep.equal(facts(item));
  }

  expectAsPreviewed({ items, calls }, before, writes) {
    const expected = before.filter(isAlive).map(itemText);
    for (const change of items) {
      const [was, will] = [change.before, change.after].map(
        (terms) => terms && termsText(terms.date, terms.amount, terms.percentage),
      );
      if (was) expect(expected, "the preview starts from what Zuora holds").to.include(was);
      if (was) expected.splice(expected.indexOf(was), 1);
      if (will) expected.push(will);
    }
    expect(
      itemsIn(this.live()).filter(isAlive).map(itemText).sort(),
      "the apply did what the preview showed",
    ).to.deep.equal(expected.sort());
    expect(writes.length > 0, "there are writes just when the preview counts calls").to.equal(calls > 0);
  }

  /** Holds after every step. */
  expectNothingCollectedTwice() {
    this.expectWithinCopies(this.schedules().flatMap(itemsIn).filter(isSettled));
    const ledger = [...this.zuora.collections(), ...this.zuora.billings()].map(({ itemId }) => itemId);
    expect(new Set(ledger).size).to.equal(ledger.length);
    expect(this.schedules().length, "one resource has one schedule").to.be.at.most(1);
  }

  /** Holds after an apply: not even what is still pending repeats an instalment. */
  expectNothingOwedTwice() {
    const items = itemsIn(this.live());
    this.expectWithinCopies([...items.filter(isAlive), ...this.withdrawn]);
    const { occurrences, skip = [] } = this.applied;
    const pending = items.filter(({ status }) => status === "Pending");
    if (occurrences === undefined || pending.length === 0 || this.live().status === "Canceled") return;
    expect(items.filter(isAlive).length, "no more payments than occurrences").to.be.at.most(occurrences);
    if (this.withdrawn.length > 0 && skip.length === 0 && !this.hasChangedCount) {
      expect(items.filter(isAlive).length, "a cancelled payment is not made up").to.be.below(occurrences);
    }
  }

  expectWithinCopies(items) {
    for (const [tag, copies] of this.copies) {
      const count = items.filter((item) => this.subject.tagOf(item) === tag).length;
      expect(count, `instalment ${tag} is charged no more often than declared`).to.be.at.most(copies);
    }
  }
}

export const newCounts = () => ({ sequences: 0, steps: 0, applies: 0, refusals: 0, writes: 0 });

export async function runSequence({ subject, switches, noticeDays, start, steps }, counts) {
  const world = await World.start({
    seed: SEED,
    switches,
    env: { ZUORA_NOTICE_DAYS: noticeDays },
    timing: { quietMs: 0 },
  });
  const model = new Model(world, SUBJECTS[subject], counts);
  try {
    model.draft = model.subject.start(model, ...start);
    model.log.push(JSON.stringify(model.draft));
    for (const [name, ...numbers] of [["apply", 1], ...steps, ["apply", 1]]) {
      model.log.push(`${model.today} ${name}`);
      await model[name](...numbers);
      // Accepting a skip, or dropping the cancelled date off the end, rightly ends a cancellation's claim.
      model.hasChangedCount ||=
        model.draft.skip?.length > 0 ||
        model.draft.occurrences !== (model.firstCount ??= model.draft.occurrences);
      model.log.push(
        `    = ${itemsIn(model.live())
          .map((item) => `${itemText(item)} ${item.status} ${model.subject.tagOf(item) ?? ""}`)
          .join(" | ")}`,
      );
      model.expectNothingCollectedTwice();
      counts.steps++;
    }
    counts.sequences++;
  } catch (error) {
    const unusual = Object.entries(switches).filter(([name, value]) => value !== SWITCHES[name].values[0]);
    error.message += `\n\nSwitches: ${unusual.join(" ")}\nNotice days: ${noticeDays}\n${model.log.filter(Boolean).join("\n")}`;
    throw error;
  } finally {
    await world.close();
  }
}
