import { hash } from 'node:crypto';
import { generateDeviceKey } from '@doorstep/receipt';
import { type Deployment, ok } from '@doorstep/testing';
import secp256k1 from 'secp256k1';
import { LoadClient } from './load.js';

export const EVENTS_FOR_A_PROOF = 3;
/** The record, and an audit entry for each event. */
export const ENTRIES_FOR_A_PROOF = 1 + EVENTS_FOR_A_PROOF;

interface Driver {
  readonly id: string;
  readonly secretKey: Buffer;
  readonly client: LoadClient;
}

/** A client with an API key of its own, bound to one driver and with no rate limit. */
export async function driverClient(deployment: Deployment, driverId: string): Promise<LoadClient> {
  const terms = {
    role: 'driver',
    subject: driverId,
    tenant_id: deployment.tenant.id,
    rate_limit_per_minute: 0,
  };
  const admin = deployment.api(deployment.adminKey);
  const { key } = (await ok(admin.post('/api-keys', terms))) as { key: string };
  return LoadClient.withKey(deployment.url, key);
}

/** Drivers who prove deliveries. They sign on native code, since they share the cores. */
export class ProofClients {
  private readonly drivers: Driver[] = [];
  private opened = 0;

  constructor(
    private readonly operator: LoadClient,
    private readonly clientFor: (driverId: string) => Promise<LoadClient>,
  ) {}

  static of(deployment: Deployment): ProofClients {
    const operator = LoadClient.withKey(deployment.url, deployment.tenant.operator_key);
    return new ProofClients(operator, (driverId) => driverClient(deployment, driverId));
  }

  async hire(count: number): Promise<void> {
    for (let hired = 0; hired < count; hired++) {
      const id = `driver-${this.drivers.length}`;
      const { curve, publicKey, secretKey } = generateDeviceKey('secp256k1');
      await this.operator.post('/api/v1/dp/register', { dp_id: id, public_key: publicKey, curve });
      const client = await this.clientFor(id);
      this.drivers.push({ id, client, secretKey: Buffer.from(secretKey, 'hex') });
    }
  }

  /** Session, challenge and proof, by the next driver in turn. Gives the proof's event id. */
  async prove(): Promise<string> {
    const counter = this.opened++;
    const driver = this.drivers[counter % this.drivers.length];
    if (!driver) throw new Error('Hire a driver first');
    const order = { order_id: `order-${counter}`, customer_id: `customer-${counter % 1000}` };
    const { session_id, ephemeral_token } = await this.operator.post<{
      session_id: string;
      ephemeral_token: string;
    }>('/api/v1/sessions', order);
    const { challenge_nonce } = await driver.client.post<{ challenge_nonce: string }>(
      `/api/v1/sessions/${session_id}/challenge`,
      { dp_id: driver.id },
    );
    const message = JSON.stringify({
      session_id,
      dp_id: driver.id,
      challenge_nonce,
      timestamp: new Date().toISOString(),
      ephemeral_token_hash: `sha256:${hash('sha256', ephemeral_token)}`,
      ...order,
      counter,
    });
    const signed = secp256k1.ecdsaSign(hash('sha256', message, 'buffer'), driver.secretKey);
    const signature = Buffer.from(signed.signature).toString('hex');
    const signed_blob = Buffer.from(JSON.stringify({ message, signature })).toString('base64');
    const proof = { session_id, dp_id: driver.id, signed_blob };
    return (await driver.client.post<{ event_id: string }>('/api/v1/deliveries', proof)).event_id;
  }
}
