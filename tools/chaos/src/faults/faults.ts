import type { Cluster } from '../cluster.js';
import type { TopicRecorder } from '../topic-recorder.js';
import { chainFaults } from './chain.js';
import { databaseFaults } from './database.js';
import type { Fault } from './fault.js';
import { kafkaFaults } from './kafka.js';
import { networkFaults } from './network.js';
import { serviceFaults } from './services.js';
import { silentReplicaFaults } from './silent-replica.js';

/** Every kind of fault. `crashes` gets a line for each service that dies with no fault of ours. */
export async function faultsOf(
  cluster: Cluster,
  recorder: TopicRecorder,
  crashes: string[],
): Promise<Fault[]> {
  return [
    ...serviceFaults(cluster, crashes),
    ...silentReplicaFaults(cluster, recorder),
    ...networkFaults(cluster),
    ...databaseFaults(cluster),
    ...(await kafkaFaults(cluster, recorder)),
    ...(await chainFaults(cluster)),
  ];
}
