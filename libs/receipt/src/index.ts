export * from './device-key.js';
export * from './door-code.js';
export * from './proof.js';
export * from './receipt.js';
export * from './record.js';
export * from './verify-receipt.js';
