import { createRequire } from "node:module";
import path from "node:path";
import { RunError } from "@pulumi/pulumi";
import { printable } from "../provider/core/text";

const PACKAGE = "pulumi-zuora-schedules";
const PULUMI_RUNNER = /@pulumi[\\/]pulumi[\\/]cmd[\\/]run\b/;

let isChecked = false;

/**
 * Pulumi loads the provider in another process, from the project's folder. Under pnpm that folder sees only what
 * its own package.json names, so a program can import this package through a library and the provider not be found.
 */
export function assertProviderInstalled(): void {
  // An inline program runs in its caller's folder, which says nothing about the project's.
  if (isChecked || !PULUMI_RUNNER.test(process.argv[1] ?? "")) return;
  try {
    createRequire(path.join(process.cwd(), "index.js")).resolve(`${PACKAGE}/provider`);
  } catch {
    throw new RunError(
      `Pulumi loads the provider from ${printable(process.cwd())}, and ${PACKAGE} cannot be found from there. ` +
        "Add it to the dependencies in that project's own package.json, as the library that uses it has it, and install again.",
    );
  }
  isChecked = true;
}
