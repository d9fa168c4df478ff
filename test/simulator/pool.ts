import { fork } from "node:child_process";
import path from "node:path";
import { addTo, emptySummary } from "./summary";

const BATCH_SIZE = 25;

/** Sends a worker one task. Rejects if it ends before it answers. */
function ask(worker, task) {
  return new Promise((resolve, reject) => {
    const ended = (code) =>
      reject(new Error(`A worker ended with status ${code}, at ${JSON.stringify(task)}.`));
    worker.once("exit", ended).once("message", (answer) => {
      worker.off("exit", ended);
      resolve(answer);
    });
    worker.send(task);
  });
}

/**
 * Plays the seeds from `seed` on, in worker processes. Resolves to the sum of their summaries, with a shrunk `story`
 * on the first failure of each kind. It stops at the first failure, unless `keepGoing`, and when `shouldStop` says so.
 */
export async function playInWorkers({
  seed,
  histories,
  workers: count,
  disabledRule = "",
  keepGoing,
  shrinks = true,
  shouldStop,
  onProgress,
}) {
  // Every core has a worker, so none is free to collect garbage on the side.
  const execArgv = ["--require", "tsx/cjs", "--max-semi-space-size=16", "--single-threaded-gc"];
  const workers = Array.from({ length: count }, () =>
    fork(path.join(__dirname, "worker.ts"), [String(disabledRule)], { execArgv }),
  );
  const total = emptySummary();
  let next = seed;
  const work = async (worker) => {
    while (next < seed + histories && (keepGoing || total.failures.length === 0) && !shouldStop?.()) {
      const task = { from: next, count: Math.min(BATCH_SIZE, seed + histories - next) };
      next += task.count;
      addTo(total, await ask(worker, task));
      onProgress?.(total);
    }
  };
  try {
    await Promise.all(workers.map(work));
    total.failures.sort((a, b) => a.seed - b.seed);
    if (!keepGoing) total.failures.length = Math.min(1, total.failures.length);
    for (const failure of shrinks ? total.failures : []) {
      if (total.failures.find(({ check }) => check === failure.check) === failure)
        Object.assign(failure, await ask(workers[0], { explain: failure }));
    }
    return total;
  } finally {
    for (const worker of workers) worker.kill();
  }
}
