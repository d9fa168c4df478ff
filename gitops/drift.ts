import type { automation } from "@pulumi/pulumi";
import { openStack, survey } from "./engine/survey";
import type { RunOptions } from "./options";
import { findingsOf, type Drift } from "./review/findings";

/** Finds where Zuora and the stack's program differ, and which side moved. Changes neither Zuora nor state. */
export async function drift(stack: automation.Stack, options: RunOptions = {}): Promise<Drift> {
  const { plan } = await survey(await openStack(stack, options), options);
  return findingsOf(plan);
}
