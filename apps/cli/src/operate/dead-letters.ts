import { INNER_SERVICES } from '@doorstep/messages';
import { ApiError, type DoorstepClient } from '@doorstep/sdk';
import { connect, type ConnectionOptions } from '../simulate/connection.js';
import { displayValue, MARKS, printLine, printSuccess } from '../terminal.js';

interface Letter {
  readonly id: string;
  readonly topic: string;
  readonly reason: string;
  readonly parked_at: string;
}

async function parkedBy(client: DoorstepClient, service: string): Promise<Letter[]> {
  const letters: Letter[] = [];
  for await (const letter of client.list<Letter>(`/services/${service}/dead-letters`)) {
    letters.push(letter);
  }
  return letters;
}

export async function list(
  only: string | undefined,
  options: ConnectionOptions & { json?: boolean },
): Promise<void> {
  const client = connect(options, 'admin_key');
  let count = 0;
  for (const service of only ? [only] : ['gateway', ...INNER_SERVICES]) {
    const letters = await parkedBy(client, service).catch((error: unknown) => {
      if (!only && error instanceof ApiError && error.code === 'service_not_deployed') return [];
      throw error;
    });
    for (const letter of letters) {
      const { id, parked_at, topic, reason } = letter;
      const line = `${service}  ${id}  ${parked_at}  ${topic}\n    ${displayValue(reason)}`;
      printLine(options.json ? displayValue({ service, ...letter }) : line);
      count++;
    }
  }
  if (count === 0 && !options.json) printLine('Nothing is parked.');
}

export async function replay(
  service: string,
  given: readonly string[],
  options: ConnectionOptions,
): Promise<void> {
  const client = connect(options, 'admin_key');
  const ids = given.length > 0 ? given : (await parkedBy(client, service)).map(({ id }) => id);
  if (ids.length === 0) printLine('Nothing is parked.');
  for (const id of ids) {
    try {
      await client.post(`/services/${service}/dead-letters/${encodeURIComponent(id)}/replay`);
      printSuccess(id);
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      printLine(
        `  ${MARKS.failed} ${id}  ${error.status === 404 ? 'is not parked' : displayValue(error.message)}`,
      );
      process.exitCode = 1;
    }
  }
}
