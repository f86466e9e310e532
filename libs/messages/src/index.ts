export * from './anchoring.js';
export * from './catalogue.js';
export * from './delivery.js';
export * from './envelope.js';
export * from './event.js';
export * from './gateway.js';
export * from './proximity.js';
export * from './topology.js';
