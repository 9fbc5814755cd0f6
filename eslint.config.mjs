import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** Imports point one way: a workspace may import only from the rows above its own. */
const LAYERS = [
  ['numerics', 'market'],
  ['records', 'chains', 'formats', 'testing'],
  ['etp', 'local-vol', 'analytics', 'subscriber'],
  ['slv', 'simulator'],
  ['models', 'portfolio'],
  ['runtime'],
  ['feed', 'ingest', 'calibrator', 'worker', 'risk', 'gateway'],
  ['cli', 'bench'],
];

/** These have no I/O, logger, clock or unseeded randomness. */
const PURE = LAYERS.slice(0, 5)
  .flat()
  .filter((name) => !['testing', 'subscriber'].includes(name));

const IO_MODULES = ['node:fs', 'node:fs/*', 'node:net', 'node:http', 'node:child_process'];
const IO_PACKAGES = ['ioredis', 'bullmq', 'kafkajs', 'pino'];

const layerRules = LAYERS.flatMap((layer, depth) =>
  layer.map((name) => {
    const notBelow = LAYERS.slice(depth).flat();
    const patterns = [
      { group: notBelow.map((other) => `@vixd/${other}`), message: 'Imports point one way.' },
    ];
    if (PURE.includes(name)) {
      patterns.push({ group: [...IO_MODULES, ...IO_PACKAGES], message: 'No I/O below runtime.' });
    }
    return {
      files: [`{packages,services}/${name}/src/**/*.{ts,tsx}`],
      rules: { 'no-restricted-imports': ['error', { patterns }] },
    };
  }),
);

export default defineConfig(
  { ignores: ['**/dist/', '**/generated/', '**/.cache/'] },
  { languageOptions: { globals: globals.node } },
  js.configs.recommended,
  { files: ['**/*.{ts,tsx}'], extends: [typescript.configs.recommended] },
  {
    files: ['{packages,services}/*/src/**/*.{ts,tsx}'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { project: './tsconfig.json' } },
    rules: {
      eqeqeq: 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-non-null-assertion': 'error',
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }],
    },
  },
  layerRules,
  {
    files: PURE.map((name) => `packages/${name}/src/**/*.{ts,tsx}`),
    rules: {
      'no-console': 'error',
      'no-restricted-globals': ['error', 'process', 'performance'],
      'no-restricted-properties': [
        'error',
        { object: 'Date', property: 'now', message: 'Take the time as an argument.' },
        { object: 'DateTime', property: 'now', message: 'Take the time as an argument.' },
        { object: 'Math', property: 'random', message: 'Use a seeded generator.' },
      ],
    },
  },
);
