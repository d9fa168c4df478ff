import { execFile } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import type { automation } from "@pulumi/pulumi";
import { createLocalProject } from "../tools/local-stack";

const TSCONFIG = path.join(__dirname, "..", "examples", "gitops-repository", "tsconfig.json");

export interface Usage {
  cpuSeconds: number;
  /** Of the largest, where the work ran several such processes. */
  megabytes: number;
}

export interface Timing {
  seconds: number;
  program: Usage;
  provider: Usage;
}

/** A TypeScript project with one stack and default settings. */
export interface Project {
  stack: automation.Stack;
  declare: (schedules: Record<string, object>) => void;
  pulumi: (args: string[], env?: Record<string, string>) => Promise<string>;
  /** Runs plain `pulumi preview`, and rejects unless its summary has this line. */
  preview: (expected: string) => Promise<void>;
  timed: (work: () => Promise<unknown>) => Promise<Timing>;
  dispose: () => Promise<void>;
}

export async function startProject(
  program: "ours" | "floor",
  env: Record<string, string> = {},
): Promise<Project> {
  const usageFolder = mkdtempSync(path.join(tmpdir(), "zuora-usage-"));
  const { stack, workDir, dispose } = await createLocalProject({
    files: {
      "index.ts": readFileSync(path.join(__dirname, "programs", `${program}.ts`), "utf8"),
      "tsconfig.json": readFileSync(TSCONFIG, "utf8"),
      "package.json": JSON.stringify({ name: "billing", main: "index.ts" }),
    },
    env: {
      ...env,
      USAGE_FOLDER: usageFolder,
      NODE_OPTIONS: `--import=${pathToFileURL(path.join(__dirname, "usage.mjs")).href}`,
    },
  });
  const { pulumiCommand, pulumiHome, envVars } = stack.workspace;
  const pulumi: Project["pulumi"] = async (args, variables) => {
    const { stdout } = await promisify(execFile)(
      pulumiCommand.command,
      [...args, "--non-interactive", "--color=never", "--stack", stack.name],
      {
        cwd: workDir,
        env: { ...process.env, ...envVars, ...variables, PULUMI_HOME: pulumiHome },
        maxBuffer: Infinity,
      },
    );
    return stdout;
  };
  return {
    stack,
    declare: (schedules) => writeFileSync(path.join(workDir, "schedules.json"), JSON.stringify(schedules)),
    pulumi,
    preview: async (expected) => {
      const stdout = await pulumi(["preview"]);
      const summary = stdout.slice(stdout.lastIndexOf("Resources:"));
      if (!summary.includes(expected)) throw new Error(`The preview did not find ${expected}.\n${summary}`);
    },
    timed: async (work) => {
      rmSync(usageFolder, { recursive: true });
      mkdirSync(usageFolder);
      const start = performance.now();
      await work();
      const seconds = (performance.now() - start) / 1000;
      return {
        seconds,
        program: usageOf(usageFolder, "program"),
        provider: usageOf(usageFolder, "provider"),
      };
    },
    dispose: () => {
      rmSync(usageFolder, { recursive: true });
      return dispose();
    },
  };
}

function usageOf(folder: string, role: string): Usage {
  const processes = readdirSync(folder)
    .filter((name) => name.startsWith(role) && name.endsWith(".json"))
    .map((name) => JSON.parse(readFileSync(path.join(folder, name), "utf8")) as NodeJS.ResourceUsage);
  return {
    cpuSeconds: processes.reduce((sum, one) => sum + one.userCPUTime + one.systemCPUTime, 0) / 1e6,
    megabytes: Math.max(0, ...processes.map(({ maxRSS }) => maxRSS)) / 1024,
  };
}
