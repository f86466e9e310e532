export * from './reference-provider.js';
export * from './simulated-failures.js';
