export * from './decision.js';
export * from './distance.js';
export * from './fields.js';
export * from './ids.js';
export * from './json.js';
export * from './money.js';
export * from './time.js';
export * from './waiting.js';
