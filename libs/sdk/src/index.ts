export * from './client.js';
export * from './events.js';
export * from './proofs.js';
export * from './webhooks.js';
