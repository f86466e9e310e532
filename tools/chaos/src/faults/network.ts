import { pause } from '@doorstep/kernel';
import { type Cluster, LINKS } from '../cluster.js';
import type { Fault } from './fault.js';

/** Long enough for commits and publishes to happen whose callers never learn of them. */
const ONE_WAY_MS = 700;

export function networkFaults(cluster: Cluster): Fault[] {
  return LINKS.map((link) => ({
    name: `cut off ${link}`,
    target: link,
    async inject(downMs) {
      const proxies = cluster.proxiesTo(link);
      for (const proxy of proxies) proxy.loseAnswers();
      await pause(ONE_WAY_MS);
      for (const proxy of proxies) proxy.cut();
      await pause(downMs);
      for (const proxy of proxies) proxy.restore();
    },
  }));
}
