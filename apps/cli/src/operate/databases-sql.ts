export interface DatabaseOwner {
  /** Also the name of its database. It and the password must need no quoting. */
  readonly role: string;
  readonly password: string;
}

const HEAD = `-- Run this with psql, as a superuser or as a role with CREATEROLE and CREATEDB.
-- A second run makes only what is missing, and changes no password.
\\set ON_ERROR_STOP on
SET client_min_messages = warning;
`;

/** A psql script that gives each role a database which no other can open. */
export function databasesSql(owners: readonly DatabaseOwner[]): string {
  return [HEAD, ...owners.map(sqlFor)].join('\n');
}

// Only a member of a role may give it a database, and a role's creator does not count as one. Only
// the owner can revoke: anyone else gets a warning, and the database stays open.
function sqlFor({ role, password }: DatabaseOwner): string {
  return `SELECT $$CREATE ROLE ${role} LOGIN PASSWORD '${password}'$$
  WHERE NOT EXISTS (SELECT FROM pg_roles WHERE rolname = '${role}') \\gexec
SELECT 'GRANT ${role} TO CURRENT_USER' WHERE current_setting('is_superuser') = 'off' \\gexec
SELECT $$CREATE DATABASE ${role} OWNER ${role} TEMPLATE template0 ENCODING 'UTF8'$$
  WHERE NOT EXISTS (SELECT FROM pg_database WHERE datname = '${role}') \\gexec
DO $$ BEGIN
  IF (SELECT datdba FROM pg_database WHERE datname = '${role}') <> '${role}'::regrole THEN
    RAISE 'The database ${role} belongs to another role. Rename it, or change its owner.';
  END IF;
END $$;
SET ROLE ${role};
REVOKE ALL ON DATABASE ${role} FROM PUBLIC;
RESET ROLE;
`;
}
