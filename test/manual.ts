import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PROJECT_ROOT } from '@vixd/testing';

export const read = (path) => readFileSync(join(PROJECT_ROOT, path), 'utf8');

export const MANUAL = readdirSync(join(PROJECT_ROOT, 'docs')).filter((name) =>
  name.endsWith('.md'),
);

export const PAGES = [
  'README.md',
  'data/papers/README.md',
  'data/sample/README.md',
  ...MANUAL.map((name) => `docs/${name}`),
];

/** Each `$ command` in a page's console blocks, with the lines of output shown under it. */
export function examplesOf(page) {
  return [...read(page).matchAll(/```console\n(.+?)```/gs)].flatMap(([, block]) =>
    block
      .replaceAll('\\\n', '')
      .split(/^\$ /m)
      .slice(1)
      .map((example) => {
        const [command, ...shown] = example.split('\n');
        return { command, shown };
      }),
  );
}

/**
 * The shown lines that the output lacks, taken in order. Digits and spacing may differ, since the
 * page should not have to change with a figure's last place. `...` stands for anything.
 */
export function linesMissing(shown, output) {
  const printed = output.split('\n').map(withoutFigures);
  let next = 0;
  return shown.filter((line) => {
    const parts = withoutFigures(line).split('...');
    if (parts.join('') === '') return false;
    const pattern = new RegExp(`^${parts.map(escaped).join('.*')}$`);
    const found = printed.findIndex((text, index) => index >= next && pattern.test(text));
    if (found >= 0) next = found + 1;
    return found < 0;
  });
}

function withoutFigures(line) {
  return line
    .trim()
    .replace(/\s+/g, ' ')
    .replace(/\d+([.,]\d+)*/g, '0');
}

function escaped(text) {
  return text.replace(/[.*+?^${}()|[\]\\]/g, '\\$&');
}
