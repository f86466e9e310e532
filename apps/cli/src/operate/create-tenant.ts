import { walkThrough } from '../demo/walk-through.js';
import { connect, type ConnectionOptions } from '../simulate/connection.js';
import { displayValue, heading, printLine, table } from '../terminal.js';

export interface TenantOptions extends ConnectionOptions {
  readonly timeZone: string;
  readonly currency: string;
  readonly sample?: string;
}

export async function createTenant(name: string, options: TenantOptions): Promise<void> {
  const admin = connect(options, 'admin_key');
  for await (const tenant of admin.each('GET /tenants')) {
    if (tenant.name !== name) continue;
    printLine(
      `${displayValue(name)} is the tenant ${tenant.id}. POST /api/v1/api-keys issues it another key.`,
    );
    return;
  }
  const terms = { name, time_zone: options.timeZone, currency: options.currency };
  const { id, operator_key } = await admin.call('POST /tenants', { body: terms });
  heading(`${displayValue(name)} is ready`);
  table([
    ['Tenant', id],
    ['Operator key', operator_key],
  ]);
  if (options.sample === undefined) return;
  const log = await admin.call('GET /log');
  const trust = { log_key: log.verifier_key, contract: log.contract, rpc_url: options.sample };
  await walkThrough({ url: admin.url, operator_key, ...trust });
}
