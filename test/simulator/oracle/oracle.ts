import { totalOf } from "../calendar";
import { hasLinks } from "./change";
import { isRecurring } from "./declared";
import { schedulesIn, termsOf, without } from "./ledger";
import { heldBy, namesOf, Ownership } from "./ownership";
import { RUN_CHECKS } from "./run-checks";
import { checkSilence, explainsADifference } from "./silence";
import { demand, Violation } from "./violation";

const chargesOf = (schedules) => schedules.flatMap(({ charges }) => charges);
const gridOf = ({ startDate, period, monthEnd, nextDueDate }) =>
  `${startDate} ${period} ${monthEnd} ${nextDueDate}`;

/** What the oracle remembers of one agreement. */
class Agreement {
  /** The arguments of the last update that finished, and the outputs that it left in state. */
  applied;
  outputs;
  /** Every item that an update has left in Zuora. */
  itemIds = [];
  /** Since then, another declaration was written in part. */
  isHalfChanged = false;
  /** A recurring schedule's charges, when they were last seen to be as `applied` says. */
  atRest;
  /** By item id, the last date and size that an update gave it. */
  written = new Map();
  /** The signature of the last preview that had nothing to do. */
  lastQuiet;
  /** Its start or period has changed, so that settled payments may stand for other dates than their own. */
  hasNewDates = false;
  hasDeclaredLinks = false;
  hasDeclaredPause = false;

  meet(args) {
    this.hasNewDates ||= args.nextDueDate !== undefined || gridOf(args) !== (this.firstGrid ??= gridOf(args));
    this.hasDeclaredLinks ||= hasLinks(args);
  }
}

/**
 * Judges each run by what the tenant holds before and after it, against the programs of the history.
 * It imports nothing from the provider. `declarations` map an agreement's tag to `{ name, type, args, ...options }`.
 */
export class Oracle {
  ownership = new Ownership();
  agreements = new Map();

  constructor(tenant, stack) {
    Object.assign(this, { tenant, stack });
  }

  agreement(tag) {
    if (!this.agreements.has(tag)) this.agreements.set(tag, new Agreement());
    return this.agreements.get(tag);
  }

  schedules(declarations) {
    const schedules = schedulesIn(this.tenant);
    this.ownership.learn(schedules, declarations, this.stack.stackName);
    return schedules;
  }

  schedulesOf(tag) {
    return this.ownership.counted(tag, this.schedules());
  }

  /** The schedules that no provider could know to be the program's, which a person must end. */
  stranded(declarations) {
    return this.ownership.retireUnreachable(
      this.schedules(),
      declarations,
      this.stack.state,
      this.stack.stackName,
    );
  }

  /** Call before an update, and give the result to `judgeUpdate`. */
  beforeUpdate(declarations) {
    const schedules = this.schedules();
    const counted = new Set([...schedules.keys()].filter((id) => !this.ownership.origins.get(id).isRetired));
    return { declarations, schedules, counted, state: new Map(this.stack.state), disturbances: new Map() };
  }

  /** Runs `action`, which changes the tenant while an update is under way, and notes whom it concerns. */
  async disturb(start, isByPerson, action) {
    const earlier = this.schedules(start.declarations);
    const { version } = this.tenant.documents.Invoice;
    await action();
    start.hasChangedDocument = version !== this.tenant.documents.Invoice.version;
    const later = this.schedules(start.declarations);
    for (const id of new Set([...earlier.keys(), ...later.keys()])) {
      if (earlier.get(id) === later.get(id)) continue;
      const [was, is] = [earlier, later].map((schedules) => schedules.get(id)?.charges ?? []);
      // With no conditional requests, a write may undo one half of such an edit, or pass over an item just settled.
      const changed = (some, others) =>
        totalOf(without(some, others, (one) => `${termsOf(one)} ${one.isPending}`));
      const movedMoney = isByPerson ? changed(was, is) + changed(is, was) : 0;
      start.disturbances.set(this.ownership.tagOf(id), { isByPerson, movedMoney });
    }
  }

  /** `circumstances`: `isInterfered`, `isReviewed`, and the `preview` that the update is to follow. */
  judgeUpdate(start, result, circumstances) {
    const { declarations } = start;
    checkFailures(result);
    const schedules = this.schedules(declarations);
    this.checkNothingIsTakenFromAnother(declarations);
    this.ownership.settle(declarations, this.stack.state, result.calls);
    const tags = new Set([
      ...declarations.keys(),
      ...[...start.schedules.keys()].map((id) => this.ownership.tagOf(id)),
    ]);
    for (const tag of tags) {
      const change = this.changeOf(tag, start, schedules, result, circumstances);
      about(tag, declarations, () => RUN_CHECKS.forEach((check) => check(change)));
      this.remember(change);
    }
  }

  changeOf(tag, start, schedules, result, { isInterfered, isReviewed, preview }) {
    const { ownership } = this;
    const declaration = start.declarations.get(tag);
    const { name, args } = declaration ?? {};
    const agreement = this.agreement(tag);
    if (args) agreement.meet(args);
    const [allBefore, allAfter] = [ownership.all(tag, start.schedules), ownership.all(tag, schedules)];
    const counts = ({ id }) => start.counted.has(id) || !ownership.origins.get(id).isRetired;
    const [schedulesBefore, schedulesAfter] = [allBefore.filter(counts), allAfter.filter(counts)];
    const entry = declaration && heldBy(declaration, start.state);
    const hasCurrentState = entry !== undefined && entry.outputs.__memory === agreement.outputs?.__memory;
    const deletes = result.calls.filter(({ method }) => method === "delete");
    const isSameProgram =
      args !== undefined &&
      !agreement.isHalfChanged &&
      JSON.stringify(args) === JSON.stringify(agreement.applied);
    const hasOtherName = [...start.state].some(
      ([other, { id }]) => ownership.tagOf(id) === tag && !namesOf(declaration).includes(other),
    );
    const previewed = preview && !hasOtherName && (preview.failures[name] || preview.reports[name]);
    return {
      ...{ tag, declaration, args, agreement, isInterfered, isReviewed, schedulesBefore, schedulesAfter },
      today: this.tenant.clock.today,
      type: (declaration ?? allBefore[0])?.type,
      /** The charges that count, and those of every schedule that the agreement ever had. */
      before: chargesOf(schedulesBefore),
      after: chargesOf(schedulesAfter),
      everBefore: chargesOf(allBefore),
      everAfter: chargesOf(allAfter),
      retired: allBefore.filter((schedule) => !counts(schedule)),
      signature: signatureOf(args, schedulesBefore, this.tenant),
      isHeld: entry !== undefined,
      heldIdAfter: declaration && heldBy(declaration, this.stack.state)?.id,
      isSameProgram,
      hasCurrentState,
      isUnchanged: isSameProgram && hasCurrentState,
      isFinished: result.finished.has(name) && result.ops[name] !== undefined,
      isReplaced:
        result.ops[name] === "replace" || deletes.some((call) => namesOf(declaration).includes(call.name)),
      isCancelled: result.errors.length > 0,
      wasRefusedByZuora:
        result.writes.some(({ status }) => status === 400) && /Zuora said/.test(result.output),
      hasWritten:
        schedulesAfter.length !== schedulesBefore.length ||
        schedulesAfter.some((one) => !schedulesBefore.includes(one)),
      failure: result.failures[name],
      deleted: new Map(deletes.map((call) => [call.args[0], call.name])),
      removed: new Set(deletes.flatMap((call) => (call.result ? call.args[0] : []))),
      notices: Object.values(result.reports)
        .filter((report) => report.name === name || ownership.tagOf(report.id) === tag)
        .flatMap(({ notices }) => notices),
      disturbance: start.disturbances.get(tag),
      preview: previewed
        ? {
            failure: preview.failures[name],
            report: preview.reports[name],
          }
        : undefined,
    };
  }

  remember({
    agreement,
    declaration,
    args,
    isFinished,
    isSameProgram,
    hasWritten,
    notices,
    before,
    after,
    hasCurrentState,
  }) {
    agreement.itemIds = [...new Set([...agreement.itemIds, ...after.map(({ id }) => id)])];
    for (const { id, date, size } of without(after, before, (charge) => `${charge.id} ${termsOf(charge)}`))
      agreement.written.set(id, { date, size });
    if (args?.paused !== undefined) agreement.hasDeclaredPause = true;
    if (!isFinished) return void (agreement.isHalfChanged ||= hasWritten);
    // The program was told that a change to its dates has no effect, and later previews need not repeat that.
    if (
      !isSameProgram &&
      isRecurring(args) &&
      notices.some(({ remedy, ...notice }) => !remedy && explainsADifference(notice))
    )
      agreement.hasNewDates = true;
    // Only state says which original date a payment that was moved in Zuora stands for.
    if (!hasCurrentState && before.length > 0) agreement.hasNewDates = true;
    if (!isSameProgram) agreement.atRest = undefined;
    Object.assign(agreement, {
      applied: args,
      isHalfChanged: false,
      outputs: heldBy(declaration, this.stack.state).outputs,
    });
  }

  /** `finished` has the names that the update just before it brought to an end. */
  judgePreview(declarations, result, finished = new Set()) {
    checkFailures(result);
    demand(
      result.writes.length === 0,
      "preview-writes",
      () => `a preview sent ${result.writes[0].method} ${result.writes[0].path}`,
    );
    const schedules = this.schedules();
    for (const [tag, declaration] of declarations) {
      const { name, args } = declaration;
      const [op, failure, agreement] = [result.ops[name], result.failures[name], this.agreement(tag)];
      about(tag, declarations, () => {
        const isDone = !failure && (op ?? "same") === "same";
        demand(
          isDone || !finished.has(name),
          "does-not-converge",
          () => `the preview after an update has more to do: ${failure ?? op}`,
        );
        if (op !== "same") return;
        agreement.meet(args);
        const own = this.ownership.counted(tag, schedules);
        agreement.lastQuiet = signatureOf(args, own, this.tenant);
        if (result.reports[name].notices.some(explainsADifference)) return;
        checkSilence({ args, agreement, schedules: own });
        agreement.atRest = chargesOf(own);
      });
    }
  }

  checkNothingIsTakenFromAnother(declarations) {
    for (const [tag, declaration] of declarations) {
      const entry = this.stack.state.get(declaration.name);
      const owner = entry && this.ownership.tagOf(entry.id);
      demand(
        !entry || owner === tag,
        "wrong-schedule",
        () => `${declaration.name} has taken over a schedule of agreement ${owner}`,
      );
    }
  }
}

function signatureOf(args, schedules, tenant) {
  const charges = chargesOf(schedules).map(
    (charge) =>
      `${charge.id} ${termsOf(charge)} ${charge.status} ${charge.isComing} ${charge.billedOn} ${charge.currency} ${charge.method}`,
  );
  return `${tenant.clock.now} ${JSON.stringify(args)} ${charges}`;
}

function checkFailures({ errors }) {
  const crash = errors.find((message) => /unexpected failure/.test(message));
  demand(!crash, "crash", () => crash);
}

function about(tag, declarations, check) {
  try {
    check();
  } catch (error) {
    if (error instanceof Violation)
      error.message = `${declarations.get(tag)?.name ?? `agreement ${tag}`}: ${error.message}`;
    throw error;
  }
}
