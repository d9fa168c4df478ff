import { isDeepStrictEqual } from "node:util";
import { plusDays, totalOf } from "../calendar";
import { listed } from "../oracle/ledger";
import { checkAllExpectedIsCharged } from "../oracle/record-checks";
import { demand, Violation } from "../oracle/violation";
import { chargesOf } from "./engineer";
import { cureRefusal } from "./refusals";
import { toBeCancelled, Unclear, waysOut } from "./remedies";

/** After this many refusals of one resource, the engineer gives the change up. */
const PATIENCE = 4;
const ROUNDS_FOR_EACH_RESOURCE = 25;
/** Beyond the last date that any step can declare. */
const DAYS_TO_THE_END = 4000;

/** Notices that must go first, since others name an item by the terms that these would declare. */
const FIRST = ["schedule-cancelled", "schedule-deleted", "settled-on-other-terms", "settled-undeclared"];
/** The payments to lower are chosen once the program says what Zuora holds. */
const LAST = "document-short";

const isForAll = ({ code, item, remedy }) =>
  (code === "repair-held" && !item) || remedy.startsWith("To accept all");

const tagOf = (sim, name) =>
  [...sim.declarations].find(([, one]) => one.name === name)?.[0] ??
  sim.oracle.ownership.tagOf(sim.stack.state.get(name)?.id);

/** An engineer who reads each preview, and does what it says. */
class Operator {
  /** By agreement: how many refusals it has had, and the last one that was followed to the letter. */
  refusals = new Map();
  followed = new Map();

  constructor(sim, random) {
    Object.assign(this, { sim, random });
  }

  /** Does one thing. Resolves to false if the preview is empty and no notice needs a person. */
  async act() {
    const { sim } = this;
    const preview = await sim.preview();
    if (preview.errors.length > 0) await this.cure(preview);
    else if (Object.values(preview.ops).some((op) => op !== "same")) {
      const result = await sim.up({}, { preview });
      if (result.errors.length > 0) await this.cure(result);
    } else {
      const report = Object.values(preview.reports).find(({ notices }) =>
        notices.some(({ remedy }) => remedy),
      );
      if (!report) return false;
      await this.followNotice(report);
    }
    return true;
  }

  async cure({ failures }) {
    const { sim, random } = this;
    const [[name, message]] = Object.entries(failures);
    const tag = tagOf(sim, name);
    demand(
      this.followed.get(tag) !== message,
      "advice-does-not-end",
      () => `its advice was followed, and the refusal is back: ${message}`,
    );
    this.refusals.set(tag, (this.refusals.get(tag) ?? 0) + 1);
    const isLiteral = await cureRefusal({ sim, random, tag }, message, {
      isTired: this.refusals.get(tag) > PATIENCE,
    });
    this.followed.set(tag, isLiteral ? message : undefined);
  }

  async followNotice({ name, notices }) {
    const { sim, random } = this;
    const tag = tagOf(sim, name);
    const open = random.shuffled(notices.filter(({ remedy }) => remedy));
    const rank = ({ code }) => (FIRST.includes(code) ? 0 : code === LAST ? 2 : 1);
    for (const notice of open.toSorted((a, b) => rank(a) - rank(b))) {
      for (const { sentence, follow } of random.shuffled(waysOut(sim, tag, notice))) {
        const before = expectedCharges(
          sim,
          tag,
          isForAll(notice)
            ? open.filter((one) => one === notice || /remedy for all/.test(one.remedy))
            : [notice],
        );
        sim.log(() => `following: ${sentence}`);
        try {
          const failure = await follow();
          return await this.judge({ tag, name, notice, notices, sentence, before, failure });
        } catch (error) {
          if (!(error instanceof Unclear)) throw error;
        }
      }
    }
    throw new Violation(
      "advice-unclear",
      `${name}: none of this can be followed: ${open.map(({ remedy }) => remedy).join(" ")}`,
    );
  }

  /** Applies what was advised. That must be accepted, end the notice, and charge what the sentence said. */
  async judge({ tag, name, notice, notices, sentence, before, failure }) {
    const { sim } = this;
    sim.counts.remedies++;
    const result = failure ? undefined : await sim.up({});
    failure ??= result.failures[name];
    // It does not say which payments to lower.
    if (/the pending payments/.test(sentence)) return;
    // To charge after all is to add a payment, which the guard against backdating may rightly stop.
    if (/allowBackdated/.test(failure) && !sentence.startsWith("To accept")) return;
    demand(!failure, "advice-refused", () => `"${sentence}" was followed, and then: ${failure}`);
    if (result.errors.length > 0 || !sim.declarations.has(tag)) return;

    const preview = await sim.preview();
    const left = preview.reports[name]?.notices ?? [];
    const isFewer = (isAlike) => left.filter(isAlike).length < notices.filter(isAlike).length;
    const hasEnded =
      isFewer(({ code }) => code === notice.code) || isFewer((one) => isDeepStrictEqual(one, notice));
    demand(
      hasEnded,
      "advice-does-not-end",
      () => `${name}: "${sentence}" was followed, and the notice is still there`,
    );
    const after = expectedCharges(sim, tag);
    const facts = () => `${name}: "${sentence}" led from ${listed(before)} to ${listed(after)}`;
    if (sentence.startsWith("To accept"))
      demand(listed(before) === listed(after), "advice-charges-otherwise", facts);
    else if (/^To charge it (at the end|after all, apply)/.test(sentence))
      demand(
        after.length === before.length + 1 && totalOf(after) > totalOf(before),
        "advice-charges-otherwise",
        facts,
      );
  }
}

/** What has been settled and what will be, each on the day that Zuora acts. */
function expectedCharges(sim, tag, accepted = []) {
  const charges = chargesOf(sim, tag);
  const lost = accepted.flatMap((notice) => toBeCancelled(charges, notice));
  return charges
    .filter((charge) => (charge.isComing || !charge.isPending) && !lost.includes(charge))
    .map((charge) => ({ ...charge, date: charge.billedOn ?? charge.date }));
}

export async function followAdvice(sim, random) {
  const operator = new Operator(sim, random);
  for (let turns = random.between(1, 3); turns > 0 && (await operator.act()); turns--);
}

/** The faults stop and the advice is followed, until nothing is left to do. Then every date passes. */
export async function reachRest(sim, random) {
  sim.log(() => "from here on nothing goes wrong, and all advice is followed");
  for (const account of sim.accounts) sim.zuora.declinePayments(account, undefined);
  const operator = new Operator(sim, random);
  let rounds = ROUNDS_FOR_EACH_RESOURCE * (1 + sim.declarations.size);
  while (await operator.act())
    demand(--rounds > 0, "no-rest", () => "following the advice never leads to an empty preview");
  const schedules = sim.oracle.schedules();
  checkAllExpectedIsCharged(sim.advanceTo(`${plusDays(sim.today, DAYS_TO_THE_END)}T23:30`), schedules);
}
