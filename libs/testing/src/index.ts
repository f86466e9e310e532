export * from './api.js';
export * from './chain.js';
export * from './databases.js';
export * from './deployment.js';
export * from './event-logs.js';
export * from './proxy.js';
export * from './schema-drift.js';
export * from './test-service.js';
export { waitFor } from '@doorstep/kernel';
