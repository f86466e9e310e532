import type { Rig } from '../rig.js';
import type { Witness } from '../witness.js';
import { chainFaults } from './chain.js';
import { databaseFaults } from './database.js';
import type { Fault } from './fault.js';
import { kafkaFaults } from './kafka.js';
import { networkFaults } from './network.js';
import { serviceFaults } from './services.js';
import { silentReplicaFaults } from './silent-replica.js';

/** Every kind of fault. `crashes` gets a line for each service that dies with no fault of ours. */
export async function faultsOf(rig: Rig, witness: Witness, crashes: string[]): Promise<Fault[]> {
  return [
    ...serviceFaults(rig, crashes),
    ...silentReplicaFaults(rig, witness),
    ...networkFaults(rig),
    ...databaseFaults(rig),
    ...(await kafkaFaults(rig, witness)),
    ...(await chainFaults(rig)),
  ];
}
