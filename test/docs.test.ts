import { existsSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { loadDeskConfig } from '@vixd/desk';
import { REJECT_REASONS } from '@vixd/market';
import { commonSettings, variableName } from '@vixd/service';
import { PROJECT_ROOT } from '@vixd/testing';
import { describe, expect, it } from 'vitest';
import { services } from '../services/cli/src/daemon/services.ts';

const read = (path) => readFileSync(join(PROJECT_ROOT, path), 'utf8');
const manual = readdirSync(join(PROJECT_ROOT, 'docs')).filter((name) => name.endsWith('.md'));
const pages = ['README.md', ...manual.map((name) => `docs/${name}`)];
const missingFrom = (page, words) => words.filter((word) => !read(page).includes(word));

const anchorsOf = (page) =>
  [...read(page).matchAll(/^#+ (.+)$/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, '')
      .replaceAll(' ', '-'),
  );

describe('the manual', () => {
  it.each(pages)('%s links only to files and headings that exist', (page) => {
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
    expect(missingFrom('README.md', manual)).toEqual([]);
  });

  it('names every setting, alert and reason for refusal', () => {
    const schemas = [commonSettings, ...Object.values(services).map(({ settings }) => settings)];
    const variables = schemas.flatMap(({ shape }) => Object.keys(shape).map(variableName));
    const alerts = read('infra/prometheus/alerts.yml').match(/(?<=alert: )\w+/g);
    expect(missingFrom('docs/settings.md', variables)).toEqual([]);
    expect(missingFrom('docs/operations.md', alerts)).toEqual([]);
    expect(missingFrom('docs/events.md', REJECT_REASONS)).toEqual([]);
  });

  it('shows only configuration that loads', async () => {
    const examples = pages.flatMap((page) => [...read(page).matchAll(/```yaml\n(.+?)```/gs)]);
    const path = join(mkdtempSync(join(tmpdir(), 'vixd-docs-')), 'desk.yml');
    expect(examples.length).toBeGreaterThan(0);
    for (const [, example] of examples) {
      writeFileSync(path, example);
      await expect(loadDeskConfig(path), example).resolves.toMatchObject({ version: 1 });
    }
  });
});
