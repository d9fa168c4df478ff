import type { Clock } from "../zuora/system";

interface Waiter<In, Out> {
  input: In;
  resolve: (output: Out | Promise<Out>) => void;
}

/**
 * Gathers calls from many resources into batches. A batch leaves when it is full or when nothing has
 * joined it for a while: Pulumi's calls arrive one by one, never in the same tick.
 */
export class Coalescer<In, Out> {
  private waiting: Waiter<In, Out>[] = [];
  private cancelTimer?: () => void;

  constructor(
    private readonly clock: Clock,
    private readonly size: number,
    private readonly quietMs: number,
    /** Starts a batch, and returns the way to get each member's own result. */
    private readonly start: (inputs: In[]) => (input: In) => Promise<Out>,
  ) {}

  add(input: In): Promise<Out> {
    return new Promise((resolve) => {
      this.waiting.push({ input, resolve });
      this.cancelTimer?.();
      if (this.waiting.length >= this.size) this.flush();
      else this.cancelTimer = this.clock.schedule(this.quietMs, () => this.flush());
    });
  }

  private flush(): void {
    const batch = this.waiting;
    this.waiting = [];
    const resultOf = this.start(batch.map(({ input }) => input));
    for (const { input, resolve } of batch) resolve(resultOf(input));
  }
}
