import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** Imports point one way: a workspace may import only from the rows above its own. */
const LAYERS = [
  ['numerics'],
  ['market'],
  ['records', 'chains', 'formats', 'service', 'testing'],
  ['quote-log', 'subscriber', 'archive'],
  ['store', 'dashboard'],
  ['etp', 'local-vol'],
  ['analytics', 'leverage', 'slv', 'simulator', 'library'],
  ['models', 'portfolio'],
  ['calibration', 'desk', 'validation', 'sources', 'edge'],
  ['calculations'],
  ['feed', 'ingest', 'calibrator', 'worker', 'risk', 'gateway', 'archiver'],
  ['cli', 'bench'],
];

const MODELS = [
  'etp',
  'local-vol',
  'analytics',
  'leverage',
  'slv',
  'simulator',
  'models',
  'portfolio',
  'calibration',
  'validation',
  'edge',
];

/** These have no I/O, logger, clock or unseeded randomness, apart from formats' `files` folder. */
const PURE = ['numerics', 'market', 'records', 'chains', 'formats', ...MODELS];
const IMPURE_FOLDER = 'packages/formats/src/files/**';

/** These move quotes and records about, and know of no model. */
const WITHOUT_MODELS = ['ingest', 'gateway', 'archiver'];

const TICKER = '/(^|:)(VIXW?|VVIX|SPXW?|VXM?|VX[XZ]|VIX[YM]|[US]VXY|[US]VIX|SPY|ES)$/';
const COMPARED = [
  `BinaryExpression[operator=/^([!=]==?|in)$/] > Literal[value=${TICKER}]`,
  `SwitchCase > Literal[value=${TICKER}]`,
  `CallExpression[callee.property.name=/^(includes|has|startsWith|endsWith|indexOf)$/] > Literal[value=${TICKER}]`,
  `CallExpression[callee.property.name=/^(includes|some|every)$/] > MemberExpression ArrayExpression > Literal[value=${TICKER}]`,
];

const SOURCE = '{packages,services,apps}/*/src/**/*.{ts,tsx}';

const IO_MODULES = ['node:fs', 'node:fs/*', 'node:net', 'node:http', 'node:child_process'];
const IO_PACKAGES = [
  ...['ioredis', 'bullmq', 'kafkajs', 'pino'],
  ...['service', 'quote-log', 'subscriber', 'store', 'archive', 'formats/files'].map(
    (name) => `@vixd/${name}`,
  ),
];

const layerRules = LAYERS.flatMap((layer, depth) =>
  layer.flatMap((name) => {
    const barred = [
      ...LAYERS.slice(depth).flat(),
      ...(WITHOUT_MODELS.includes(name) ? [...MODELS, 'desk', 'calculations'] : []),
    ];
    const upward = {
      group: [...new Set(barred)].map((other) => `@vixd/${other}`),
      message: 'Imports point one way.',
    };
    const io = { group: [...IO_MODULES, ...IO_PACKAGES], message: 'This package has no I/O.' };
    const files = [`{packages,services,apps}/${name}/src/**/*.{ts,tsx}`];
    const barring = (...patterns) => ({ 'no-restricted-imports': ['error', { patterns }] });
    return [
      { files, rules: barring(upward) },
      ...(PURE.includes(name)
        ? [{ files, ignores: [IMPURE_FOLDER], rules: barring(upward, io) }]
        : []),
    ];
  }),
);

export default defineConfig(
  { ignores: ['**/dist/', '**/generated/', '**/.cache/'] },
  { languageOptions: { globals: globals.node } },
  js.configs.recommended,
  { files: ['**/*.{ts,tsx}'], extends: [typescript.configs.recommended] },
  {
    files: [SOURCE],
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
    files: [SOURCE],
    ignores: ['packages/market/src/contract-table.ts', 'packages/{slv,simulator}/**'],
    rules: {
      'no-restricted-syntax': [
        'error',
        ...COMPARED.map((selector) => ({
          selector,
          message: 'Read the table of terms, and compare no ticker.',
        })),
      ],
    },
  },
  {
    files: PURE.map((name) => `packages/${name}/src/**/*.{ts,tsx}`),
    ignores: [IMPURE_FOLDER],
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
