import { execFileSync } from "node:child_process";

/** SIGKILLs the engine that this process started for `stackName`, and the provider under it. Returns their commands. */
export function killEngine(stackName) {
  const processes = execFileSync("ps", ["-A", "-ww", "-o", "pid=,ppid=,args="], { encoding: "utf8" })
    .trim()
    .split("\n")
    .map((line) => line.trim().split(/\s+/))
    .map(([pid, parent, ...args]) => ({ pid: Number(pid), parent: Number(parent), args }));
  const childrenOf = (pid) => processes.filter(({ parent }) => parent === pid);
  const family = (one) => [one, ...childrenOf(one.pid).flatMap(family)];
  const doomed = childrenOf(process.pid)
    .filter(({ args }) => args.includes(stackName))
    .flatMap(family);
  for (const { pid } of doomed) {
    try {
      process.kill(pid, "SIGKILL");
    } catch (error) {
      // The provider may have followed the engine by itself.
      if (error.code !== "ESRCH") throw error;
    }
  }
  return doomed.map(({ args }) => args.join(" "));
}
