import { pause, waitFor } from '@doorstep/kernel';
import { queryOnce } from '@doorstep/local';
import { Api, ok } from '@doorstep/testing';
import type { Cluster } from '../cluster.js';
import { type Fault, PATIENTLY, secondsSince } from './fault.js';

export function databaseFaults(cluster: Cluster): Fault[] {
  return [
    {
      name: 'kill PostgreSQL',
      target: 'PostgreSQL',
      async inject(downMs) {
        const { process, address } = cluster.postgres;
        await process.interrupt('SIGKILL', () => pause(downMs));
        await waitFor('PostgreSQL', () => queryOnce(address, 'SELECT 1'), PATIENTLY);
      },
    },
    {
      name: 'fail PostgreSQL over in silence',
      target: 'PostgreSQL',
      async inject() {
        const failedAt = performance.now();
        for (const proxy of cluster.proxiesTo('PostgreSQL')) proxy.failOver();
        for (const { id, url } of cluster.deployment.replicas) {
          await waitFor(id, () => ok(new Api(url).get('~/health/ready')), PATIENTLY);
        }
        return `all were ready after ${secondsSince(failedAt)}`;
      },
    },
  ];
}
