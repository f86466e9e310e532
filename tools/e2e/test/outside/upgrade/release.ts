// What one release stored, as a folder: a file to read, and the bulk of it compressed.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { INNER_SERVICES } from '@doorstep/messages';
import { waitFor } from '@doorstep/testing';
import { root } from '../tools.js';
import { withPool } from './dumps.js';

const RELEASES = join(root, 'tools/e2e/releases');
export const ALL_SERVICES = ['gateway', ...INNER_SERVICES];
export const VERSION = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')).version;

export function recordedVersions() {
  mkdirSync(RELEASES, { recursive: true });
  return readdirSync(RELEASES).filter((name) => !name.startsWith('.'));
}

export function saveRelease(version, readable, bulk) {
  const folder = join(RELEASES, version);
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'release.json'), `${JSON.stringify(readable, null, 2)}\n`);
  writeFileSync(join(folder, 'stored.json.gz'), gzipSync(JSON.stringify(bulk), { level: 9 }));
}

export function loadRelease(version) {
  const read = (name) => readFileSync(join(RELEASES, version, name));
  return { ...JSON.parse(read('release.json')), ...JSON.parse(gunzipSync(read('stored.json.gz'))) };
}

/** Fields that change or expire as time passes. */
const PASSING = ['server_time', 'tracking_url', 'messages', 'shift', 'trips'];
/** Those that the planner renews, for an order that has a restaurant. */
const FORECAST = ['eta', 'late', 'at_risk', 'needs_driver', 'dispatch_note'];
function timeless(name, value) {
  return PASSING.includes(name) || (this.restaurant && FORECAST.includes(name)) ? undefined : value;
}

/** JSON as it is parsed, and anything else in base64. */
export async function answerTo(stack, { target, key }) {
  const response = await fetch(stack.url + target, { headers: { authorization: `Bearer ${key}` } });
  const bytes = Buffer.from(await response.arrayBuffer());
  const isJson = /json/.test(response.headers.get('content-type'));
  return {
    status: response.status,
    body: isJson ? JSON.parse(bytes, timeless) : bytes.toString('base64'),
  };
}

async function count(url, rows) {
  const { rowCount } = await withPool(url, (pool) => pool.query(`SELECT FROM ${rows}`));
  return rowCount;
}

/** Waits until these services have published all that they wrote. */
export async function published(stack, services = ALL_SERVICES) {
  for (const name of services) {
    const { DATABASE_URL } = stack.service(name).settings;
    await waitFor(`${name}'s outbox`, async () => !(await count(DATABASE_URL, 'messaging.outbox')));
  }
}

export function unconsumed(eventLogUrl) {
  return count(
    eventLogUrl,
    'event_log.positions JOIN event_log.records USING (topic) WHERE "offset" >= next_offset',
  );
}

/** Waits until every event has been published and consumed. */
export function settled(stack) {
  const url = stack.eventLog.settings.EVENT_LOG_URL;
  const isQuiet = async () => {
    const before = await count(url, 'event_log.records');
    if (await unconsumed(url)) return false;
    await published(stack);
    return before === (await count(url, 'event_log.records'));
  };
  return waitFor('the backlog', isQuiet, { timeoutMs: 60_000 });
}
