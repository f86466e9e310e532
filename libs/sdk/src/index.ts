export * from './client.js';
export * from './proofs.js';
