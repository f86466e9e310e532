/** Longer than a loop's longest back-off plus the time that it takes to join a group. */
const QUIET_MS = 15_000;
const DEAD_AFTER_MS = 20_000;

/**
 * Tells a consumer that keeps crashing from one whose event log is away. Only the first is a fault
 * of this replica: taking every replica out for the second would turn it into an outage of the API.
 */
export class ConsumerHealth {
  private crashes: { since: number; last: number } | null = null;

  crashed(now: number = Date.now()): void {
    const goesOn = this.crashes !== null && now - this.crashes.last < QUIET_MS;
    this.crashes = { since: this.crashes && goesOn ? this.crashes.since : now, last: now };
  }

  logIsUnreachable(): void {
    this.crashes = null;
  }

  isDead(now: number = Date.now()): boolean {
    if (!this.crashes) return false;
    return (
      this.crashes.last - this.crashes.since >= DEAD_AFTER_MS && now - this.crashes.last < QUIET_MS
    );
  }
}
