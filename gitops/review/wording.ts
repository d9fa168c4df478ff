import { spoken } from "../../provider/core/money";
import { nameIn } from "../../provider/core/pulumi";
import type { ItemChange, ScheduleReport } from "../../provider/core/report";
import { counted } from "../../provider/core/text";
import type { Drift } from "./findings";
import { moneyMoved } from "./money-moved";
import { changedSchedules, type OtherChange, type Plan } from "./saved-plan";

/** In the order in which a reviewer should meet them. */
export const ACTION_WORDS: Record<ScheduleReport["action"], string> = {
  remove: "removed",
  replace: "replaced",
  update: "changed",
  create: "new",
  adopt: "taken over",
  forget: "no longer managed",
  unknown: "not known yet",
  none: "unchanged",
};

/** `1 removed, 2 new` */
export function actionCounts(reports: readonly ScheduleReport[]): string {
  return Object.entries(ACTION_WORDS)
    .flatMap(([action, word]) => {
      const { length } = reports.filter((report) => report.action === action);
      return length === 0 ? [] : `${length} ${word}`;
    })
    .join(", ");
}

export function planHeadline(plan: Plan): string {
  const changed = changedSchedules(plan);
  const notices = plan.schedules.flatMap((report) => report.notices).length;
  return [
    changed.length === 0
      ? "No schedule changes."
      : `${counted(changed.length, "schedule")} to change: ${actionCounts(changed)}.`,
    plan.unchanged > 0 && `${plan.unchanged} unchanged.`,
    plan.others.length > 0 && `${counted(plan.others.length, "other resource")} to change.`,
    notices > 0 && `${counted(notices, "notice")}.`,
  ]
    .filter(Boolean)
    .join(" ");
}

export interface Finding {
  sentence: string;
  names: string[];
}

export function driftFindings({ changedInZuora, notApplied, needAttention, plan }: Drift): Finding[] {
  const finding = (resources: { urn: string }[], noun: string, rest: string): Finding => ({
    sentence: `${counted(resources.length, noun)} ${rest}`,
    names: resources.map(({ urn }) => nameIn(urn)),
  });
  return [
    finding(
      changedInZuora,
      "schedule",
      "changed in Zuora. Copy the edit into the program, or plan and apply to undo it.",
    ),
    finding(notApplied, "schedule", "changed in the program and never applied. Plan and apply."),
    finding(plan.others, "other resource", "changed in the program and never applied. Plan and apply."),
    finding(needAttention, "schedule", "with a notice that needs a person."),
  ].filter(({ names }) => names.length > 0);
}

export function cleanSentence({ unchanged }: Plan): string {
  return `Zuora matches the program: ${counted(unchanged, "schedule")} checked.`;
}

export function uncountedSentence(count: number): string {
  return `These totals leave out amounts in ${counted(count, "schedule")} that are secret or not yet known.`;
}

export function otherChangeText({ op, urn, type, properties }: OtherChange): string {
  return `${op} ${nameIn(urn)} (${type})${properties.length > 0 ? `: ${properties.join(", ")}` : ""}`;
}

/** The first few names, and a count of the rest. */
export function someOf(names: readonly string[], most: number): string {
  return names.slice(0, most).join(", ") + (names.length > most ? ` and ${names.length - most} more` : "");
}

export const UNDOES_EDIT = "undoes an edit made in Zuora";

const EXPLANATIONS: Partial<Record<ScheduleReport["action"], string>> = {
  replace: "Zuora cannot make this change in place, so the schedule is ended and a new one is created.",
  adopt: "It is already in Zuora, and is managed from this repository from now on.",
  forget: "It carries on in Zuora as it is. Only this name for it is dropped.",
  unknown: "Its changes depend on values that do not exist yet.",
};

export const arrowed = (text: string): string => text.replace(" -> ", " → ");

export function verbFor({ action, before, after }: ItemChange): string {
  if (action !== "update") return { add: "Add", cancel: "Cancel", skip: "Skip", remove: "Remove" }[action];
  const [was, will] = [before?.date, after?.date];
  if (was === will) return "Change";
  if (was === undefined || will === undefined) return was === undefined ? "Set date" : "Clear date";
  return will > was ? "Postpone" : "Bring forward";
}

export function movedText(reports: readonly ScheduleReport[]): string {
  const { amounts, isComplete } = moneyMoved(reports);
  const parts = [...amounts].map(([currency, amount]) => spoken(amount, currency));
  return [...parts, ...(isComplete ? [] : ["an unknown amount"])].join(" and ") || "nothing";
}

export function explanationOf({ action, calls }: ScheduleReport): string {
  const isQuiet = calls === 0 && action !== "forget" && action !== "unknown" && action !== "none";
  return [EXPLANATIONS[action], isQuiet && "Nothing changes in Zuora."].filter(Boolean).join(" ");
}

export const kindName = ({ kind }: Pick<ScheduleReport, "kind">): string =>
  kind === "payment" ? "Payment schedule" : "Invoice schedule";

export const sentence = (text: string): string => (/[.!?]$/.test(text) ? text : `${text}.`);

export const GROSS_CHANGE_SENTENCE =
  "The gross change adds up every amount that is added, cancelled, raised, cut or given another date. Nothing cancels out.";
