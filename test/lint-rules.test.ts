import { PROJECT_ROOT } from '@vixd/testing';
import { ESLint } from 'eslint';
import typescript from 'typescript-eslint';
import { describe, expect, it } from 'vitest';

const eslint = new ESLint({
  cwd: PROJECT_ROOT,
  overrideConfig: typescript.configs.disableTypeChecked,
});

async function breaks(rule, filePath, code) {
  const [{ messages }] = await eslint.lintText(code, { filePath });
  return messages.some(({ ruleId }) => ruleId === rule);
}

describe('the lint rules', () => {
  it.each([
    "a === 'VXX'",
    "'UVXY' !== a",
    "'VIX' in a",
    "a === 'etp:VXX'",
    "a.includes('SPXW')",
    "['VIX', 'VXX'].includes(a)",
    "switch (a) { case 'VX': }",
  ])('refuse %s outside the table of terms, the joint model and the simulator', async (code) => {
    const rule = 'no-restricted-syntax';
    expect(await breaks(rule, 'packages/portfolio/src/new.ts', code)).toBe(true);
    expect(await breaks(rule, 'apps/dashboard/src/new.tsx', code)).toBe(true);
    expect(await breaks(rule, 'packages/slv/src/new.ts', code)).toBe(false);
  });

  it.each([
    ['services/ingest', 'slv'],
    ['services/ingest', 'desk'],
    ['packages/store', 'portfolio'],
    ['packages/calibration', 'store'],
    ['packages/portfolio', 'formats/files'],
  ])('keep %s from importing %s', async (workspace, other) => {
    const code = `import '@vixd/${other}';`;
    expect(await breaks('no-restricted-imports', `${workspace}/src/new.ts`, code)).toBe(true);
  });
});
