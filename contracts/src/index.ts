export * from './lookup.js';
export * from './provider.js';
export * from './registry.js';
export { abi } from './generated/artifact.js';
