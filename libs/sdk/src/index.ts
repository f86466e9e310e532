export { parseVerifierKey } from '@doorstep/merkle';
export { generateDeviceKey, type Receipt, type Verdict, verifyReceipt } from '@doorstep/receipt';
export * from './client.js';
export * from './events.js';
export * from './proofs.js';
export type * from './routes.js';
export * from './webhooks.js';
