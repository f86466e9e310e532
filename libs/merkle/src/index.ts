export * from './checkpoint.js';
export * from './hashing.js';
export * from './note.js';
export * from './tlog-proof.js';
export * from './tree.js';
export * from './verify.js';
export { MalformedText } from './encoding.js';
