/** Tells how long a state has lasted, over the rounds that found it. */
export class Stopwatch {
  private started: { readonly state: unknown; readonly at: number } | undefined;

  /** Starts from zero after a `reset`, or if `state` is not that of the last call. */
  elapsedMs(state?: unknown): number {
    if (!this.started || this.started.state !== state) {
      this.started = { state, at: performance.now() };
    }
    return performance.now() - this.started.at;
  }

  reset(): void {
    this.started = undefined;
  }
}
