/** Longer than a loop's longest back-off plus the time that it takes to join a group. */
const QUIET_MS = 15_000;
const DEAD_AFTER_MS = 20_000;

/**
 * Tells a consumer that keeps crashing from one whose event log is away. Only the first is a fault
 * of this replica: taking every replica out for the second would turn it into an outage of the API.
 */
export class Vitality {
  private spell: { since: number; last: number } | null = null;

  crashed(now: number = Date.now()): void {
    const goesOn = this.spell !== null && now - this.spell.last < QUIET_MS;
    this.spell = { since: this.spell && goesOn ? this.spell.since : now, last: now };
  }

  logIsAway(): void {
    this.spell = null;
  }

  isDead(now: number = Date.now()): boolean {
    if (!this.spell) return false;
    return this.spell.last - this.spell.since >= DEAD_AFTER_MS && now - this.spell.last < QUIET_MS;
  }
}
