const HEARTBEAT_MS = 15_000;

/** Stdout is kept for the engine's directory, so that `$(npm run --silent engine)` works. */
export function report(message: string): void {
  process.stderr.write(`${message}\n`);
}

export async function withHeartbeat<T>(describe: () => string, work: () => Promise<T>): Promise<T> {
  const startedAt = Date.now();
  const timer = setInterval(() => {
    report(`  ${Math.round((Date.now() - startedAt) / 1000)} s: ${describe()}`);
  }, HEARTBEAT_MS);
  try {
    return await work();
  } finally {
    clearInterval(timer);
  }
}
