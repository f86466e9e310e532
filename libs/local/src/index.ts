export * from './anvil.js';
export * from './databases.js';
export * from './ports.js';
export * from './postgres.js';
export * from './supervised.js';
