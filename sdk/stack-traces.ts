/**
 * Pulumi formats four stack traces for each property of a resource, and reads them only to debug a leaked promise.
 * In a large program that is a fifth of the time. Returns a function that turns them on again.
 */
export function suspendStackTraces(): () => void {
  const { stackTraceLimit } = Error;
  if (!process.env.PULUMI_DEBUG_PROMISE_LEAKS) Error.stackTraceLimit = 0;
  return () => {
    Error.stackTraceLimit = stackTraceLimit;
  };
}
