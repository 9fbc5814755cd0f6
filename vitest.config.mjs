import { defineConfig } from 'vitest/config';

/** Suites that run whole services, or many years or seeds. `npm run test:slow` runs them. */
const SLOW = [
  'test/{compose,end-to-end,up}.test.ts',
  'test/{faults,release,security}/**/*.test.ts',
  'services/cli/test/{backtest,etp,feed,install,models,status}.test.ts',
  'services/gateway/test/{page,replay-page}.test.ts',
  'services/ingest/test/{kafka,store}.test.ts',
  'services/risk/test/service.test.ts',
  'services/worker/test/jobs.test.ts',
  'packages/slv/test/{fit,stored-model}.test.ts',
  '**/*.slow.test.ts',
];

// Limits only catch a hang. No test asserts on speed.
const limits = { testTimeout: 120_000, hookTimeout: 240_000 };
const ALL = ['{packages,services,apps}/*/test/**/*.test.ts', 'test/**/*.test.ts'];
const exclude = ['**/node_modules/**'];

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      { test: { ...limits, name: 'quick', include: ALL, exclude: [...exclude, ...SLOW] } },
      { test: { ...limits, name: 'slow', include: SLOW, exclude } },
    ],
  },
});
