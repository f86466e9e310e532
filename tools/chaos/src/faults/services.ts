import { pause, waitFor } from '@doorstep/kernel';
import { Api, type DeployedService, ok } from '@doorstep/testing';
import type { Cluster } from '../cluster.js';
import { type Fault, inTurn, PATIENTLY } from './fault.js';

export function serviceFaults({ deployment }: Cluster, crashes: string[]): Fault[] {
  // A service that loses its database while it is starting exits, as it is meant to.
  const starting = new Set<DeployedService>();
  for (const replica of deployment.replicas) {
    replica.process.on('died', (cause) => {
      if (!starting.has(replica)) crashes.push(`${replica.id} died: ${cause}`);
    });
  }
  return [...deployment.services.keys()].map((name) => {
    const next = inTurn(deployment.replicasOf(name));
    return {
      name: `kill ${name}`,
      target: name,
      async inject(downMs) {
        const replica = next();
        starting.add(replica);
        await replica.process.interrupt('SIGKILL', () => pause(downMs));
        await waitFor(replica.id, () => ok(new Api(replica.url).get('~/health/live')), PATIENTLY);
        starting.delete(replica);
      },
    };
  });
}
