export * from './anvil.js';
export * from './databases.js';
export * from './node-flags.js';
export * from './ports.js';
export * from './postgres.js';
export * from './supervised.js';
