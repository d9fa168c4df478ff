import { inProcessEmulator } from "../../emulator/in-process";
import { SimulatedStack } from "../support/simulated-stack";
import { declarationText, flagsText, requestText, resultText, tenantText, withoutIds } from "./journal";
import { marksIn } from "./marks";
import { Network } from "./network";
import { AGREEMENT_FIELD } from "./oracle/ledger";
import { Oracle } from "./oracle/oracle";
import { checkOnlyExpectedIsCharged } from "./oracle/record-checks";
import { demand } from "./oracle/violation";
import { hashOf, Random } from "./random";
import { ORDER_VALUE } from "./steps/declarations";
import { tidy } from "./steps/program-edits";
import { endByHand } from "./steps/zuora-edits";
import { VirtualTime } from "./virtual-time";

const SEED = {
  customFields: ["PaymentSchedule", "InvoiceSchedule"].map((object) => ({ object, name: AGREEMENT_FIELD })),
};

/** The world of one history: a tenant, a stack, a program, and an oracle that watches every run. */
export class Simulation {
  /** The program, as `{ name, type, args, ...options }` by agreement. A declaration is replaced, never changed. */
  declarations = new Map();
  /** Every declaration that each agreement has had, oldest first. */
  versions = new Map();
  accounts = [];
  /** The state before each update, and the plans that were reviewed. */
  stateCopies = [];
  plans = [];
  marks = new Set();
  counts = { runs: 0, writes: 0, remedies: 0 };
  /** Of every request, to tell whether two runs of a history did the same. */
  digest = 0;
  counters = new Map();

  /** `journal`, if given, is a list that takes a line for each event. `onRun` sees each run of Pulumi, for
   * a replay. The engine's calls then come with no gaps, as a replay cannot repeat those. */
  constructor(history, { journal, onRun } = {}) {
    const { switches, timeZone, queryLagMs, noticeDays } = history;
    const [time, ids] = [new VirtualTime(), new Random(history.seed)];
    const machine = { now: time.now, sleep: time.sleep, uuid: () => ids.uuid() };
    const emulator = inProcessEmulator({ seed: SEED, switches, timeZone, queryLagMs }, machine);
    const { zuora, tenant } = emulator;
    const stack = new SimulatedStack(zuora, { env: { ZUORA_NOTICE_DAYS: String(noticeDays) } });
    Object.assign(this, {
      history,
      journal,
      onRun,
      time,
      emulator,
      zuora,
      tenant,
      stack,
      oracle: new Oracle(tenant, stack),
    });
  }

  get today() {
    return this.zuora.today;
  }

  log(describe) {
    this.journal?.push(`${this.today}  ${describe()}`);
  }

  logTenant() {
    if (!this.journal) return;
    const lines = tenantText(this.oracle.schedules());
    for (const line of lines) if (!this.shownLines?.includes(line)) this.journal.push(`    ${line}`);
    this.shownLines = lines;
  }

  unique(prefix) {
    this.counters.set(prefix, (this.counters.get(prefix) ?? 0) + 1);
    return `${prefix}${this.counters.get(prefix)}`;
  }

  /** One of `choices`, as `[name, value]`, from the part of them that this history uses. */
  pickEnabled(choices, random) {
    const all = Object.entries(choices);
    const enabled = all.filter(([name]) => hashOf(name, this.history.seed) / 2 ** 32 < this.history.variety);
    return random.pick(enabled.length > 0 ? enabled : all);
  }

  // The program.

  pickDeclared(random) {
    return random.pickEarly([...this.declarations].slice(0, 5)) ?? [];
  }

  pickRemoved(random) {
    const tag = random.pick([...this.versions.keys()].filter((one) => !this.declarations.has(one)));
    return tag ? [tag, this.versions.get(tag).at(-1)] : [];
  }

  declare(tag, declaration, reason = "declare") {
    this.declarations.set(tag, declaration);
    this.versions.set(tag, [...(this.versions.get(tag) ?? []), declaration]);
    this.log(() => `${reason}: ${declarationText(declaration)}`);
  }

  undeclare(tag) {
    const { name } = this.declarations.get(tag);
    this.declarations.delete(tag);
    this.log(() => `remove ${name}`);
  }

  /** `change` edits a copy of the arguments, and returns what to call that. */
  edit(tag, change) {
    const declaration = structuredClone(this.declarations.get(tag));
    const reason = change(declaration.args);
    tidy(declaration.args);
    this.declare(tag, declaration, reason);
  }

  revert(tag, random) {
    const earlier = this.versions.get(tag).at(-random.between(2, 3));
    if (earlier) this.declare(tag, earlier, "revert");
  }

  /** Once a name means another agreement, nobody goes back to a state or a program from before. */
  forgetThePast() {
    this.stateCopies = [];
    this.plans = [];
    this.versions = new Map([...this.declarations].map(([tag, declaration]) => [tag, [declaration]]));
  }

  // The tenant.

  addAccount() {
    this.accounts.push(this.zuora.addAccount({ accountNumber: this.unique("A") }).accountNumber);
    return this.accounts.at(-1);
  }

  addInvoice(accountNumber, balance) {
    return this.zuora.addInvoice({ accountNumber, number: this.unique("INV"), balance }).number;
  }

  addOrder(accountNumber) {
    return this.zuora.addOrder({ accountNumber, orderNumber: this.unique("O-"), amount: ORDER_VALUE })
      .orderNumber;
  }

  /** Returns the reply's body, or nothing if Zuora refuses. */
  async inZuora(method, path, body) {
    const schedules = this.journal && this.oracle.schedules(this.running);
    const reply = await this.zuora.call(method, path, body);
    if (reply.status !== 200) return undefined;
    this.log(() => withoutIds(`in Zuora: ${requestText(method, path, body)}`, schedules));
    return reply.body;
  }

  setItemStatus({ id, date }, status) {
    this.log(() => `in Zuora: the item of ${date} becomes ${status}`);
    this.zuora.setItemStatus(id, status);
  }

  decline(account, isDeclined) {
    this.log(() => `the card of ${account} ${isDeclined ? "is declined" : "works again"}`);
    this.zuora.declinePayments(account, isDeclined ? "card declined" : undefined);
  }

  /** Returns what the tenant collected and billed on the way. */
  advanceTo(moment) {
    const { collections, billings } = this.tenant;
    const [schedules, known] = [this.oracle.schedules(this.running), new Set([...collections, ...billings])];
    this.zuora.advanceTo(moment);
    this.zuora.catchUp();
    this.log(() => `time passes, to ${moment.slice(11)}`);
    const entries = [...collections, ...billings].filter((entry) => !known.has(entry));
    checkOnlyExpectedIsCharged(entries, schedules);
    return entries;
  }

  // Pulumi.

  setState(state) {
    this.stack.state = state;
  }

  /** `finished` has the names for which it must be empty. If nothing has changed since the last, that one is returned. */
  async preview({ declarations = this.declarations, finished, isQuiet } = {}) {
    await this.endStranded(declarations);
    const { paymentSchedules, invoiceSchedules, documents, orders, clock } = this.tenant;
    const inputs = [
      ...[paymentSchedules, invoiceSchedules, documents.Invoice, orders].map(({ version }) => version),
      ...[clock.now, this.stack.stackName, ...declarations.values(), ...this.stack.state.values()],
    ];
    const last = this.lastPreview;
    if (last?.inputs.length === inputs.length && inputs.every((input, index) => input === last.inputs[index]))
      return last.result;
    // The manual says that a preview may be wrong while Object Query lags.
    this.time.nowMs += this.history.queryLagMs;
    const result = await this.run("preview", declarations, {}, { isQuiet });
    this.oracle.judgePreview(declarations, result, finished);
    this.lastPreview = { inputs, result };
    return result;
  }

  /** An update, and the preview that must follow it with nothing to do. */
  async up(
    options,
    { declarations = this.declarations, interference, preview, isReviewed = false, isLeftUnchecked } = {},
  ) {
    await this.endStranded(declarations);
    this.stateCopies.push(new Map(this.stack.state));
    const start = this.oracle.beforeUpdate(declarations);
    const { action, isByPerson } = interference?.beforeWrite ?? {};
    if (action) interference.beforeWrite.action = () => this.oracle.disturb(start, isByPerson, action);

    const result = await this.run("up", declarations, options, { interference });
    const isInterfered =
      result.isKilled ||
      result.faultsMet.length > 0 ||
      start.disturbances.size > 0 ||
      start.hasChangedDocument ||
      result.today !== this.today;
    this.oracle.judgeUpdate(start, result, { isInterfered, isReviewed, preview });
    const disturbed = new Set([...start.disturbances.keys()].map((tag) => declarations.get(tag)?.name));
    const finished = new Set([...result.finished].filter((name) => result.ops[name] && !disturbed.has(name)));
    const hasActed = !isLeftUnchecked && [...finished].some((name) => result.ops[name] !== "same");
    if (hasActed) await this.preview({ declarations, finished, isQuiet: true });
    return result;
  }

  async refresh(interference) {
    const { writes, errors, faultsMet } = await this.run("refresh", new Map(), {}, { interference });
    demand(writes.length === 0, "refresh-writes", () => "a refresh wrote to Zuora");
    demand(errors.length === 0 || faultsMet.length > 0, "refresh-fails", () => errors[0]);
  }

  async endStranded(declarations) {
    for (const schedule of this.oracle.stranded(declarations)) {
      this.log(() => `neither state nor program leads to ${schedule.number}, so a person ends it`);
      await endByHand(this, schedule);
      this.zuora.catchUp();
    }
  }

  /** A quiet run is in the journal only if it prints something. One that is aside is no part of the stack's life. */
  async run(operation, declarations, options, { interference, isQuiet, isAside } = {}) {
    const { stack, time, emulator, today } = this;
    const random = new Random(this.random.seed());
    const network = new Network({ emulator, time, random, kill: () => stack.kill() }, interference);
    // The longest gap between the engine's calls outlasts a batch's wait for one more member.
    const gaps = random.chance(0.3) ? [0, 0, 20, 300] : [0, 0, 2];
    const program = programOf(declarations);
    const before = {
      schedules: this.journal && this.oracle.schedules(),
      state: new Map(stack.state),
      stackName: stack.stackName,
    };
    Object.assign(stack, {
      system: network.system,
      pace: this.onRun ? undefined : () => time.sleep(random.pick(gaps)),
    });
    this.zuora.clearRequests();
    this.running = declarations;
    const result = await time.runOut(stack[operation](program, options));
    demand(result, "hangs", () => `the ${operation} waits for something that never comes`);
    this.oracle.schedules(declarations);
    this.running = undefined;
    this.zuora.clearFaults();

    this.counts.runs++;
    this.counts.writes += result.writes.length;
    for (const { method, path, status, headers } of result.requests)
      this.digest = hashOf(`${method}${path}${status}${headers["zuora-track-id"]}`, this.digest);
    for (const mark of marksIn(result, network.faultsMet)) this.marks.add(mark);
    if (!isQuiet || result.output || result.errors.length > 0)
      this.log(
        () =>
          `pulumi ${operation}${flagsText(options)}${resultText(result, before.schedules, this.lastOutput)}`,
      );
    this.lastOutput = result.output;
    this.logTenant();
    if (!isAside) this.onRun?.({ operation, program, options, before, result, state: new Map(stack.state) });
    return { ...result, today, faultsMet: network.faultsMet };
  }
}

/** Options name other resources by agreement, and hold only for one that is declared earlier. */
function programOf(declarations) {
  const [program, names] = [{}, new Map()];
  for (const [tag, { name, ...resource }] of declarations) {
    for (const option of ["replaceWith", "dependsOn"]) {
      const earlier = resource[option]?.flatMap((other) => names.get(other) ?? []);
      resource[option] = earlier?.length ? earlier : undefined;
    }
    program[name] = resource;
    names.set(tag, name);
  }
  return program;
}
