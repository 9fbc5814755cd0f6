import { expect, it } from 'vitest';
import { z } from 'zod';
import { readConfig, respell } from '../src/index.ts';
import { sourceOf, type Content } from './samples.ts';

const schema = z.strictObject({
  fit: z.strictObject({
    meanReversion: z.number().optional(),
    method: z.enum(['direct', 'exact']),
  }),
  closures: z.array(z.iso.date()),
  fees: z.record(z.string().regex(/^[A-Z]+$/), z.number()),
  live: z.boolean(),
  extras: z.strictObject({}).optional(),
});

const EXPECTED = {
  fit: { meanReversion: 7.5, method: 'exact' },
  closures: ['2026-03-18'],
  fees: { VXX: 0.0089 },
  live: true,
};

const YAML = `fit:
  meanReversion: 7.5
  method: exact
closures: [2026-03-18]
fees:
  VXX: 0.0089
live: true
`;

const read = async (content: Content) =>
  respell(await readConfig(sourceOf(content), { note: () => undefined }), schema, 'desk.yaml');

it.each<[string, Content]>([
  ['YAML', YAML],
  ['JSON', JSON.stringify(EXPECTED, null, '\t')],
  [
    'JSON with comments and a trailing comma',
    `// Desk\n${JSON.stringify(EXPECTED).replace(/}$/, ', /* end */ }')}`,
  ],
  [
    'UTF-16 and Windows line ends',
    Buffer.from(`\uFEFF${YAML.replaceAll('\n', '\r\n')}`, 'utf16le'),
  ],
  ['tabs', YAML.replaceAll('  ', '\t')],
  ['no-break spaces and curly quotes', YAML.replaceAll(' ', '\u00A0').replace('exact', '“exact”')],
  ['capitals', YAML.toUpperCase()],
  ['small letters and underscores', YAML.replace('meanR', 'mean_r').toLowerCase()],
  [
    'a decimal comma, a percentage and yes',
    YAML.replace('7.5', '7,5').replace('0.0089', '0.89%').replace('true', 'Yes'),
  ],
  ['another date spelling', YAML.replace('2026-03-18', '18 March 2026')],
  ['an empty section', `${YAML}extras:\n`],
])('reads configuration as %s', async (_, content) => {
  expect(await read(content)).toEqual(EXPECTED);
});

it('takes an empty file for the defaults, and leaves an unknown key for the schema', async () => {
  expect(await read('# Nothing yet\n')).toEqual({});
  expect(await read('fitt: 1')).toEqual({ fitt: 1 });
});

it.each([
  [
    YAML.replace('2026-03-18', '03/04/2026'),
    /closures has "03\/04\/2026".*2026-03-04 or 2026-04-03/,
  ],
  [YAML.replace('7.5', '7,500'), /fit.meanReversion has "7,500".*7500 or 7.5/],
  [`${YAML}Live: false\n`, /live is given twice/],
  ['fit:\n  a: 1\n b: 2\n', /not valid YAML or JSON.*line 3/],
  ['#'.repeat(2 ** 20 + 1), /larger than 1 MiB/],
])('refuses what is unclear (case %#)', async (text, message) => {
  await expect(read(text)).rejects.toThrow(message);
});
