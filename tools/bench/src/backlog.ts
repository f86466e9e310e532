import { waitFor } from '@doorstep/kernel';
import { backlogOf, type Deployment } from '@doorstep/testing';
import type pg from 'pg';

const SETTLE_MS = 120_000;

/** Waits until every outbox is empty and every consumer has caught up. */
export async function untilDrained(deployment: Deployment): Promise<void> {
  const isDrained = async (): Promise<boolean> =>
    Object.values(await backlogOf(deployment)).every((amount) => amount === 0);
  await waitFor('the backlog to drain', isDrained, { everyMs: 200, timeoutMs: SETTLE_MS });
}

/** Waits until the chain holds the whole log, and that has at least `size` entries. Gives its size. */
export async function untilAnchored(anchoring: pg.Pool, size = 0): Promise<number> {
  const anchoredSize = async (): Promise<number | undefined> => {
    const { rows } = await anchoring.query<{ size: string }>(
      `SELECT size FROM checkpoints
       WHERE size = (SELECT max(index) + 1 FROM entries) AND size >= $1 AND anchored_at IS NOT NULL`,
      [size],
    );
    return rows[0] && Number(rows[0].size);
  };
  return waitFor('the log to be anchored', anchoredSize, { everyMs: 50, timeoutMs: SETTLE_MS });
}
