import { existsSync, mkdtempSync, readdirSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { loadDeskConfig } from '@vixd/desk';
import { REJECT_REASONS } from '@vixd/market';
import { FAMILIES, tableNames } from '@vixd/records';
import { commonSettings, variableName } from '@vixd/service';
import { PROJECT_ROOT, runVixd } from '@vixd/testing';
import { describe, expect, it } from 'vitest';
import { services } from '../services/cli/src/daemon/services.ts';
import { linesMissing, MANUAL, PAGES, read } from './manual.ts';

const missingFrom = (page, words) => words.filter((word) => !read(page).includes(word));

const anchorsOf = (page) =>
  [...read(page).matchAll(/^#+ (.+)$/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, '')
      .replaceAll(' ', '-'),
  );

describe('the manual', () => {
  it.each(PAGES)('%s links only to files and headings that exist', (page) => {
    const links = [...read(page).matchAll(/\]\((?!https?:)([^)#\s]*)(?:#([^)]+))?\)/g)];
    const broken = links.filter(([, file, anchor]) => {
      const target = file ? join(dirname(page), file) : page;
      return (
        !existsSync(join(PROJECT_ROOT, target)) || (anchor && !anchorsOf(target).includes(anchor))
      );
    });
    expect(broken.map(([link]) => link)).toEqual([]);
  });

  it('is listed whole in the README', () => {
    expect(
      missingFrom(
        'README.md',
        MANUAL.map((name) => `(docs/${name})`),
      ),
    ).toEqual([]);
  });

  it('names every setting, alert and reason for refusal', () => {
    const schemas = [commonSettings, ...Object.values(services).map(({ settings }) => settings)];
    const variables = schemas.flatMap(({ shape }) => Object.keys(shape).map(variableName));
    const alerts = read('infra/prometheus/alerts.yml').match(/(?<=alert: )\w+/g);
    expect(missingFrom('docs/settings.md', variables)).toEqual([]);
    expect(missingFrom('docs/operations.md', alerts)).toEqual([]);
    expect(missingFrom('docs/events.md', REJECT_REASONS)).toEqual([]);
  });

  it("lists every record's tables", () => {
    const tables = Object.keys(FAMILIES).flatMap((family) => tableNames(family));
    expect(
      missingFrom(
        'docs/excel.md',
        tables.map((name) => `\`${name}\``),
      ),
    ).toEqual([]);
  });

  it('shows only configuration that loads', async () => {
    const examples = PAGES.flatMap((page) => [...read(page).matchAll(/```yaml\n(.+?)```/gs)]);
    const path = join(mkdtempSync(join(tmpdir(), 'vixd-docs-')), 'desk.yml');
    expect(examples.length).toBeGreaterThan(0);
    for (const [, example] of examples) {
      writeFileSync(path, example);
      await expect(loadDeskConfig(path), example).resolves.toMatchObject({ version: 1 });
    }
  });

  it('maps each equation to a function that its file declares', () => {
    const rows = read('docs/papers.md')
      .split('\n')
      .filter((row) => row.includes('](../packages/'));
    const undeclared = rows.filter((row) => {
      const [, name, file] = /`(\w+)` +\| \[.+\]\(\.\.\/(.+)\)/.exec(row);
      return !new RegExp(`^(export )?(function|class|const) ${name}\\b`, 'm').test(read(file));
    });
    expect(rows.length).toBeGreaterThan(0);
    expect(undeclared).toEqual([]);
  });

  it('places every workspace in the architecture', () => {
    const workspaces = ['packages', 'services', 'apps'].flatMap((folder) =>
      readdirSync(join(PROJECT_ROOT, folder)),
    );
    const layers = read('docs/architecture.md').split('\n## Code\n')[1];
    const placed = (name) => name in services || layers.includes(`\`${name}\``);
    expect(workspaces.filter((name) => !placed(name))).toEqual([]);
  });

  it("gives no warning in the README's first calibration", async () => {
    const [first] = read('README.md').match(/vixd calibrate .+/);
    const { code, stdout, stderr } = await runVixd(first.split(' ').slice(1), {
      cwd: PROJECT_ROOT,
    });
    expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
    expect(stdout).toContain('VIX smiles: ok');
    expect(stdout).not.toMatch(/^ *!|degraded|stale|unavailable/m);
  });
});

describe("an example's shown output", () => {
  const shown = ['Market of 2026-03-05', '...', 'Smiles: ok, 133/133 inside, ...'];
  const [first, second] = ['Market of 2019-11-07', 'Smiles:  ok, 1,204/1,210 inside, in 3 ms'];

  it('may differ in its digits and spacing', () => {
    expect(linesMissing(shown, `${first}\nCurve\n${second}`)).toEqual([]);
  });

  it.each([
    ['a line', first],
    ['a word', `${first}\n${second.replace('ok', 'stale')}`],
    ['its order', `${second}\n${first}`],
  ])('may not lose %s', (_, output) => {
    expect(linesMissing(shown, output)).toEqual([shown[2]]);
  });
});
