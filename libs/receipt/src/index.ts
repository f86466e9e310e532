export type { Check, CheckName } from './checks.js';
export * from './device-key.js';
export type { Trust, Witness } from './log-checks.js';
export * from './door-code.js';
export * from './proof.js';
export * from './receipt.js';
export * from './record.js';
export * from './verify-receipt.js';
