import { automation } from "@pulumi/pulumi";
import { unique } from "../../provider/core/lists";
import type { Entry } from "../../provider/core/review";
import { printableLines, pulumiComplaint } from "../pulumi-failure";

/** The engine's last word on any failure. */
const EMPTY_VERDICT = /^(preview|update) failed$/;

export interface FailedRun {
  /** Absent where the engine carried on past the provider's refusals. */
  error?: unknown;
  entries: readonly Entry[];
  diagnostics: readonly automation.DiagnosticEvent[];
}

/** Why a run failed: the provider's own words where it has any, and Pulumi's for the rest. */
export function diagnose({ error, entries, diagnostics }: FailedRun): string[] {
  const refused = new Map(entries.flatMap((entry) => ("error" in entry ? [[entry.urn, entry.error]] : [])));
  const fromProvider = [...refused.values()].map(printableLines).sort();
  const openings = fromProvider.flatMap((message) => message.split("\n", 1));
  const said = (severity: automation.DiagnosticEvent["severity"]): string[] =>
    diagnostics
      .filter((event) => event.severity === severity && !refused.has(event.urn ?? ""))
      .map(({ message }) => printableLines(message))
      .filter((text) => text !== "" && !EMPTY_VERDICT.test(text))
      .filter((text) => !openings.some((opening) => text.includes(opening)));
  const errors = unique(said("error"));
  const distinct = errors.filter((text) => !errors.some((other) => other !== text && other.includes(text)));
  if (fromProvider.length > 0) return [...fromProvider, ...distinct.filter((text) => !isEcho(text))];

  // A program that dies before it can log, such as one that does not compile, has only its stderr.
  const stderr = said("info#err").join("\n");
  if (distinct.length > 0) return [[stderr, ...distinct].filter((text) => text !== "").join("\n")];
  const remedy =
    error instanceof automation.ConcurrentUpdateError
      ? "\nWait for the other run. If it has died, release the stack with `pulumi cancel`."
      : "";
  return [pulumiComplaint(error) + remedy];
}

/** What a program says when the engine stops under it. */
function isEcho(text: string): boolean {
  return /failed to register new resource|resource monitor shut down|One or more errors occurred/i.test(text);
}
