import { execFile } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";

export interface Outcome {
  failed: boolean;
  stdout: string;
  stderr: string;
}

/** A temporary folder with its own PATH, which holds Node and the fakes that a test adds. */
export class Sandbox {
  readonly root = mkdtempSync(path.join(tmpdir(), "zuora-tools-"));
  readonly bin = path.join(this.root, "bin");

  constructor() {
    mkdirSync(this.bin);
    symlinkSync(process.execPath, path.join(this.bin, "node"));
  }

  write(file: string, text: string): string {
    const target = path.join(this.root, file);
    mkdirSync(path.dirname(target), { recursive: true });
    writeFileSync(target, text, { mode: 0o755 });
    return target;
  }

  fakeCommand(name: string, script = ""): void {
    this.write(`bin/${name}`, `#!/bin/sh\nPATH=/usr/bin:/bin\n${script}\n`);
  }

  run(command: string, args: string[], env: Record<string, string> = {}): Promise<Outcome> {
    const options = { cwd: this.root, env: { PATH: this.bin, HOME: this.root, ...env } };
    return new Promise((resolve) => {
      execFile(command, args, options, (error, stdout, stderr) => {
        resolve({ failed: error !== null, stdout, stderr });
      });
    });
  }

  remove(): void {
    rmSync(this.root, { recursive: true, force: true });
  }
}
