import { jsc } from './tools/swc-options.mjs';

export default {
  testEnvironment: 'node',
  testMatch: ['<rootDir>/{apps,libs,tools,contracts}/**/*.spec.ts'],
  testPathIgnorePatterns: [
    // These are slow, or need tools beyond Node, such as Go.
    ...(process.env.OUTSIDE_CHECKS ? [] : ['/test/outside/']),
    // Each of these takes minutes: most install and build the whole project again.
    ...(process.env.RELEASE_CHECKS ? [] : ['/test/release/']),
    ...(process.env.TEST_BROWSER ? [] : ['/test/pages/']),
  ],
  modulePathIgnorePatterns: [
    '/dist/',
    '<rootDir>/.doorstep/',
    '<rootDir>/release/',
    '<rootDir>/.nx/',
  ],
  extensionsToTreatAsEsm: ['.ts'],
  // Workspace libraries load from their source.
  testEnvironmentOptions: { customExportConditions: ['@doorstep/source', 'node', 'node-addons'] },
  moduleNameMapper: { '^(\\.{1,2}/.*)\\.js$': ['$1.js', '$1.ts'] },
  transform: { '\\.ts$': ['@swc/jest', { jsc }] },
  testTimeout: 120_000,
  maxWorkers: 2,
  // Jest never frees the ES modules of a finished file.
  workerIdleMemoryLimit: '1GB',
};
