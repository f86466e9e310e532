import { isRecord } from '@doorstep/kernel';

// SQLSTATE classes: connection, log-in, missing database, rollback (deadlocks), resources,
// operator intervention and system. Then a read-only standby, a transaction that sat idle for too
// long, and a lock that was not to be had.
const SQL_STATE = /^((08|28|3D|40|53|57|58)[0-9A-Z]{3}|25006|25P03|55P03)$/;
const NETWORK = /^E(CONN\w+|PIPE|TIMEDOUT|HOSTUNREACH|NETUNREACH|NOTFOUND|AI_AGAIN)$/;
const PRISMA = /^P(10\d\d|2024|2028|2034|2037)$/;
const ADAPTER = /^(DatabaseNotReachable|ConnectionClosed|SocketTimeout|TooManyConnections)$/;
// node-postgres gives these no code.
const MESSAGE =
  /^(Connection terminated|timeout exceeded when|Query read timeout|Client (has encountered|was closed))/;

/** True if the same work may well succeed later, because the fault lies with the database. */
export function isOutage(error: unknown, depth = 0): boolean {
  if (!isRecord(error) || depth > 5) return false;
  const codes = [error.code, error.originalCode, error.kind].filter((code) => code !== undefined);
  const known = (code: unknown): boolean =>
    [SQL_STATE, NETWORK, PRISMA, ADAPTER].some((pattern) => pattern.test(String(code)));
  return (
    codes.some(known) ||
    MESSAGE.test(String(error.message)) ||
    [error.cause, error.meta, error.driverAdapterError].some((inner) => isOutage(inner, depth + 1))
  );
}
