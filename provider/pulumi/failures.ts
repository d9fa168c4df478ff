import { messageOf, UserError } from "../core/errors";
import type { JsonObject } from "../core/json";
import { nameIn } from "../core/pulumi";
import { Redactor } from "../core/redactor";
import { inSheetWords } from "../core/sheet-words";
import { placeOf } from "../core/source";
import { printable } from "../core/text";
import { Unfinished } from "../lifecycle/create";
import { Run } from "../lifecycle/run";
import { readInputs } from "./hidden-input";
import { readState, withState } from "./stored-state";

/** The host logs `${error}: ${error.stack}` before Pulumi prints the message. This is what that comes to. */
export const SILENT_LOG_LINE = ": ";

class ShownError extends Error {
  override stack = "";
  override toString(): string {
    return "";
  }
}

/** Gives every failure one shape: the resource's name, one message, no stack and no secret. */
export function shownError(run: Run, error: unknown, inputs?: JsonObject, outputs?: JsonObject): Error {
  const declared = inputs && attempt(() => readInputs(inputs));
  const state = outputs && attempt(() => readState(outputs));
  const urn = declared?.info.urn ?? state?.urn;
  const redactor = new Redactor(
    [...(declared?.info.secrets ?? []), ...(state?.secrets ?? [])],
    [declared?.args, state?.args],
  );
  const cause =
    error instanceof UserError
      ? error.message
      : `unexpected failure in pulumi-zuora-schedules: ${messageOf(error)}`;
  // Only `check` is told the source.
  const source =
    declared && (declared.info.source ?? run.seen.entryOf(declared.info.urn)?.inputs.info.source);
  const text = redactor.text(cause);
  const shown = new ShownError(
    `${urn === undefined ? "" : `${printable(nameIn(urn))}: `}${source ? `${placeOf(source, cause)}: ${inSheetWords(text)}` : text}`,
  );
  if (urn !== undefined) run.record({ urn, error: shown.message });
  if (!(error instanceof Unfinished)) return shown;
  // With these, Pulumi records a resource whose creation failed halfway. The host adds `__provider` to a
  // result but not to a failure, and cannot load the provider without it.
  const properties = { ...withState(error.stored), __provider: inputs?.__provider ?? "" };
  return Object.assign(shown, { id: error.stored.id, properties, reasons: [shown.message] });
}

function attempt<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
