// The script that `doorstep keys` writes, through psql, on a server of its own for each test.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseEnv } from 'node:util';
import { queryOnce } from '@doorstep/local';
import { startEmbeddedPostgres } from '@doorstep/testing/servers';
import { doorstep } from '../local-stack.js';

let scratch, server, keys;
beforeEach(async () => {
  scratch = mkdtempSync(join(tmpdir(), 'doorstep-databases-'));
  [server, keys] = [await startEmbeddedPostgres(scratch), join(scratch, 'keys')];
  const postgres = `postgres://${new URL(server.address).host}`;
  await doorstep(['keys', keys, '--origin', 'example.com/doorstep', '--postgres', postgres]);
});
afterEach(async () => {
  await server.stop();
  rmSync(scratch, { recursive: true });
});

/** Returns a function that runs the script as a new administrator with these attributes. */
async function scriptAs(attributes) {
  await queryOnce(server.address, `CREATE ROLE admin LOGIN PASSWORD 'admin' ${attributes}`);
  const url = Object.assign(new URL(server.address), { username: 'admin', password: 'admin' });
  return () =>
    spawnSync('psql', ['-X', url.href, '-f', join(keys, 'databases.sql')], { encoding: 'utf8' });
}

test.each(['CREATEROLE CREATEDB', 'CREATEROLE CREATEDB NOINHERIT', 'SUPERUSER'])(
  'with %s, each service gets a database that no other can open, and a second run is safe',
  async (attributes) => {
    const run = await scriptAs(attributes);
    const urls = readdirSync(keys)
      .filter((name) => name.endsWith('.env'))
      .map((name) => parseEnv(readFileSync(join(keys, name), 'utf8')).DATABASE_URL);
    expect(urls).toHaveLength(7);

    expect(run()).toMatchObject({ status: 0, stderr: '' });
    for (const url of urls) await queryOnce(url, 'CREATE TABLE kept AS SELECT 1 AS one');
    expect(run()).toMatchObject({ status: 0, stderr: '' });

    for (const url of urls) {
      expect(await queryOnce(url, 'SELECT one FROM kept')).toEqual([{ one: 1 }]);
      for (const other of urls.filter((each) => each !== url)) {
        const trespass = Object.assign(new URL(url), { pathname: new URL(other).pathname });
        await expect(queryOnce(trespass.href, 'SELECT')).rejects.toThrow('permission denied');
      }
    }
  },
);

test('psql fails if a database cannot be made, and a later run finishes the job', async () => {
  const run = await scriptAs('CREATEROLE');
  const stderr = expect.stringContaining('permission denied to create database');
  expect(run()).toMatchObject({ status: 3, stderr });
  await queryOnce(server.address, 'ALTER ROLE admin CREATEDB');
  expect(run().status).toBe(0);
  const count = "SELECT count(*)::int FROM pg_database WHERE datname LIKE 'doorstep%'";
  expect(await queryOnce(server.address, count)).toEqual([{ count: 7 }]);
});

test('psql fails if a database of that name belongs to someone else', async () => {
  await queryOnce(server.address, 'CREATE DATABASE doorstep_loyalty');
  const stderr = expect.stringContaining('doorstep_loyalty belongs to another role');
  expect((await scriptAs('CREATEROLE CREATEDB'))()).toMatchObject({ status: 3, stderr });
});
