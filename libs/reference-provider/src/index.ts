export * from './reference-provider.js';
export * from './temperament.js';
