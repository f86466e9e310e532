export * from './kafka.js';
export * from './kafka-cluster.js';
export * from './postgres.js';
