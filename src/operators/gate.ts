/** Counts pending promises, so that callers can keep to a limit. */
export class Gate {
  pending = 0;
  private readonly waiting: (() => void)[] = [];

  /** Settles when one of them has. */
  vacancy(): Promise<void> {
    return new Promise((resolve) => this.waiting.push(resolve));
  }

  async hold<Value>(promise: PromiseLike<Value>): Promise<Value> {
    this.pending++;
    try {
      return await promise;
    } finally {
      this.pending--;
      for (const wake of this.waiting.splice(0)) wake();
    }
  }
}
