/** The options that `plan`, `apply` and `drift` share. */
export interface RunOptions {
  /** Receives one line at a time about what is going on. The wording may change between releases. */
  onProgress?: (line: string) => void;
  /** Stops Pulumi as Ctrl-C does: it finishes the writes that it has begun, and the call rejects. */
  signal?: AbortSignal;
}
