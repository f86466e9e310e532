import js from '@eslint/js';
import nx from '@nx/eslint-plugin';
import { defineConfig } from 'eslint/config';
import reactHooks from 'eslint-plugin-react-hooks';
import globals from 'globals';
import typescript from 'typescript-eslint';

const tests = ['**/*.spec.ts', '**/test/**/*.ts'];

/** Which kinds of project each kind may import. No list holds `kind:app`. */
const boundaries = (alsoAllowed = []) => [
  'error',
  {
    depConstraints: Object.entries({
      'kind:pure': ['kind:pure'],
      'kind:server': ['kind:pure', 'kind:server'],
      'kind:testing': ['kind:pure', 'kind:server', 'kind:testing'],
      'kind:app': ['kind:pure', 'kind:server'],
    }).map(([sourceTag, tags]) => ({
      sourceTag,
      onlyDependOnLibsWithTags: [...tags, ...alsoAllowed],
    })),
    // The lookup imports nothing. The harnesses build on the libraries whose tests use them.
    allow: ['@doorstep/contracts/lookup', ...(alsoAllowed.length > 0 ? ['@doorstep/testing'] : [])],
    ignoredCircularDependencies: [['*', '@doorstep/testing']],
  },
];

const restrict = (...patterns) => ({ 'no-restricted-imports': ['error', { patterns }] });
const kafkajs = {
  group: ['kafkajs', 'kafkajs/*'],
  message: 'kafkajs stays inside libs/messaging/src/kafka.',
};

export default defineConfig(
  { ignores: ['**/dist', '**/generated', '.nx', '.doorstep', 'release'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['apps/web/src/**/*.{ts,tsx}'], extends: [reactHooks.configs.flat.recommended] },
  { files: ['**/*.{ts,tsx}'], extends: [typescript.configs.recommended] },
  {
    files: ['**/src/**/*.{ts,tsx}'],
    ignores: tests,
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { '@nx': nx },
    rules: {
      '@nx/enforce-module-boundaries': boundaries(),
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      '@typescript-eslint/no-confusing-void-expression': [
        'error',
        { ignoreArrowShorthand: true, ignoreVoidReturningFunctions: true },
      ],
      // Nest declares some of its option types as classes.
      '@typescript-eslint/no-unsafe-class-instance-assignment': 'off',
      '@typescript-eslint/no-extraneous-class': ['error', { allowWithDecorator: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/switch-exhaustiveness-check': 'error',
      eqeqeq: ['error', 'always', { null: 'ignore' }],
      ...restrict(kafkajs),
    },
  },
  {
    files: tests,
    languageOptions: { globals: globals.jest },
    plugins: { '@nx': nx },
    rules: { '@nx/enforce-module-boundaries': boundaries(['kind:testing']) },
  },
  { files: ['libs/messaging/src/kafka/**'], rules: { 'no-restricted-imports': 'off' } },
  {
    files: ['libs/{dispatch,kernel,messages,merkle,receipt,sdk}/src/**/*.ts'],
    ignores: tests,
    rules: restrict(kafkajs, {
      group: ['node:*', '@nestjs/*', '@prisma/*', 'pg', 'fastify'],
      message: 'This library also runs in a browser.',
    }),
  },
  {
    files: ['apps/*/src/**/domain/**/*.ts'],
    ignores: tests,
    rules: restrict(
      {
        regex: '^(?!\\.|@doorstep/(dispatch|kernel|messages|merkle|receipt)$)',
        message: 'Rules are pure: no framework, database or transport.',
      },
      {
        // Menu management's calendar is pure too, over a library of time zones.
        regex: '^\\.\\./(?!.*domain/|\\.\\./calendar\\.js$)',
        message: 'Rules import only other rules.',
      },
    ),
  },
);
