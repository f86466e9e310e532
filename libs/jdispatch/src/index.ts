export * from './answers.js';
export * from './document.js';
export * from './failure.js';
export * from './fields.js';
export * from './receipt.js';
export * from './signature.js';
export * from './times.js';
export { type Form, FORMS, MEDIA_TYPES } from './write.js';
