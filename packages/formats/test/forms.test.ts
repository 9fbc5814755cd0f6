import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  DELAYED_QUOTES,
  EVENT_LINES,
  EVENT_TABLE,
  INTERVALS,
  MARKET,
  QUOTE_TABLE,
  read,
  sourceOf,
  type Content,
} from './samples.ts';

type Form = [name: string, save: (text: string) => Content];

const utf16 = (text: string) => Buffer.from(text, 'utf16le');
const eachCell = (text: string, change: (cell: string) => string, delimiter = ',') =>
  text.replace(/.+/g, (line) => line.split(',').map(change).join(delimiter));
const decimalCommas = (cell: string) => cell.replace(/^(\d+)\.(\d+)$/, '$1,$2');

const TEXT_FORMS: Form[] = [
  ['a byte-order mark', (text) => `\uFEFF${text}`],
  ['UTF-16', (text) => utf16(`\uFEFF${text}`)],
  ['big-endian UTF-16', (text) => utf16(`\uFEFF${text}`).swap16()],
  ['UTF-16 with no mark', utf16],
  ['Windows line ends', (text) => text.replaceAll('\n', '\r\n')],
  ['old Mac line ends', (text) => text.replaceAll('\n', '\r')],
  ['no last line end', (text) => text.trimEnd()],
  ['empty lines', (text) => `\n \n${text.replaceAll('\n', '\n\n')}`],
  ['padding after a crash', (text) => `${text}\0\0\0\0`],
];

const TABLE_FORMS: Form[] = [
  ['semicolons and decimal commas', (text) => eachCell(text, decimalCommas, ';')],
  ['quoted decimal commas', (text) => eachCell(text, (cell) => `"${decimalCommas(cell)}"`)],
  ['tabs', (text) => text.replaceAll(',', '\t')],
  ['bars', (text) => text.replaceAll(',', '|')],
  ['capitals', (text) => text.toUpperCase()],
  ['small letters', (text) => text.toLowerCase()],
  ['spaces around cells', (text) => eachCell(text, (cell) => ` ${cell}\u00A0 `)],
  ['rows of empty cells', (text) => text.replaceAll('\n', '\n,,,\n')],
  ['trailing delimiters', (text) => text.replaceAll('\n', ',,\n')],
  ['title rows', (text) => `sep=,\nBid and ask report, "draft\n\n${text}`],
  ['a title in a code page', (text) => Buffer.from(`Données du marché\n${text}`, 'latin1')],
  ['its header repeated', (text) => `${text}\uFEFF${text.split('\n')[0]}\n`],
  [
    'a note over two lines',
    (text) =>
      text
        .replace('\n', ',note\n')
        .replace(/\n$/, ',"a,\n""b"""\n')
        .replace(/(?<=[\d,])\n/g, ',\n'),
  ],
  ['dollar signs', (text) => text.replace(/,(1\.\d+|8\.\d+)/g, ',$$$1')],
  ['cells kept as text', (text) => text.replace(/\^?VIX,/g, '="VIX",')],
];

describe.each([
  ['events as a table', EVENT_TABLE, [...TEXT_FORMS, ...TABLE_FORMS]],
  ['DataShop intervals', INTERVALS, [...TEXT_FORMS, ...TABLE_FORMS]],
  ['JSON Lines', EVENT_LINES, TEXT_FORMS],
  ["Cboe's quote table", QUOTE_TABLE, TEXT_FORMS],
  ["Cboe's delayed quotes", JSON.stringify(DELAYED_QUOTES, null, 1), TEXT_FORMS],
])('%s', (_, clean, forms) => {
  it.each(forms)('reads the same with %s', async (_, save) => {
    expect(await read(save(clean))).toMatchObject({ events: MARKET, skipped: [] });
  });
});

it("reads Cboe's quote table after a European spreadsheet has saved it", async () => {
  const saved = QUOTE_TABLE.replace(/,(?! 2026)/g, ';').replace(/(\d)\.(\d)/g, '$1,$2');
  expect((await read(saved)).events).toEqual(MARKET);
});

it.each([
  [
    'other letter case',
    (text: string) => text.replaceAll('"bid"', '"Bid"').replaceAll('"C"', '"call"'),
  ],
  ['numbers as text', (text: string) => text.replace(/":([\d.]+)/g, '":"$1"')],
  ['New York times', (text: string) => text.replaceAll('T19:20:00.000Z', ' 14:20')],
  ['day-first dates', (text: string) => text.replace(/2026-(\d\d)-(\d\d)"/g, '$2/$1/2026"')],
  ["Python's NaN", (text: string) => text.replace('"ask":0.05', '"bid":NaN,"ask":0.05')],
  ['comments and commas', (text: string) => `// Thursday\n${text.replaceAll('}\n', ',},\n')}`],
])('reads JSON Lines with %s', async (_, change) => {
  expect(await read(change(EVENT_LINES))).toMatchObject({ events: MARKET, skipped: [] });
});

describe('dates and times', () => {
  it.each([
    '2026/03/18',
    '20260318',
    '3/18/2026',
    '18/03/26',
    '18.03.2026',
    '18-Mar-26',
    '18MAR2026',
    '"Wednesday, March 18th, 2026"',
    '2026-03-18 00:00:00',
    '46099',
  ])('reads the expiry %s', async (expiry) => {
    expect((await read(INTERVALS.replaceAll('2026-03-18', expiry))).events).toEqual(MARKET);
  });

  it.each([
    '2026-03-05T14:20',
    '2026-03-05 2:20:00 PM',
    '2026-03-05 19:20:00+00:00',
    '2026-03-05T20:20:00.000000+0100',
    '2026-03-05 13:20 CT',
    '2026-03-05 19:20 Europe/London',
    'Thu Mar 05 2026 14:20:00 GMT-0500 (Eastern Standard Time)',
    'Thu Mar 5 14:20:00 EST 2026',
    '20260305T192000Z',
    '1772738400',
    '1772738400000',
    '1772738400000000000',
    '46086.597222222',
  ])('reads the time %s', async (time) => {
    expect((await read(INTERVALS.replaceAll('2026-03-05 14:20:00', time))).events).toEqual(MARKET);
  });

  it("follows New York's summer time", async () => {
    const { events } = await read(INTERVALS.replaceAll('2026-03-05', '2026-03-09'));
    expect(events[0].ts).toBe('2026-03-09T18:20:00.000Z');
  });
});

describe('properties', () => {
  const [header, ...rows] = INTERVALS.trim()
    .split('\n')
    .map((line) => line.split(','));
  const whole = { minLength: header.length };

  it('reads the same whatever the order of rows and columns, the form and the chunks', async () => {
    const property = fc.asyncProperty(
      fc.shuffledSubarray(rows, { minLength: rows.length }),
      fc.shuffledSubarray([...header.keys()], whole),
      fc.constantFrom(...TEXT_FORMS),
      fc.constantFrom(',', ';', '\t'),
      fc.boolean(),
      fc.integer({ min: 1, max: 90 }),
      async (shuffled, columns, [, save], delimiter, isQuoted, chunkBytes) => {
        const spell = (cell: string) => (delimiter === ';' ? decimalCommas(cell) : cell);
        const lines = [header, ...shuffled].map((cells) =>
          columns
            .map((at) => (isQuoted ? `"${spell(cells[at])}"` : spell(cells[at])))
            .join(delimiter),
        );
        const source = sourceOf(save(`${lines.join('\n')}\n`), chunkBytes);
        expect(await read(source)).toMatchObject({ events: MARKET, skipped: [] });
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 150 });
  });

  it('gives only true quotes from a file that is cut anywhere', async () => {
    const property = fc.asyncProperty(
      fc.constantFrom(EVENT_LINES, EVENT_TABLE, INTERVALS),
      fc.integer({ min: 1, max: 150 }),
      async (text, lost) => {
        const { events } = await read(text.slice(0, -lost));
        expect(MARKET).toEqual(expect.arrayContaining(events));
      },
    );
    await fc.assert(property, { seed: 2, numRuns: 150 });
  });

  it('answers any damage with quotes or a plain refusal', async () => {
    const samples = [
      EVENT_LINES,
      EVENT_TABLE,
      INTERVALS,
      QUOTE_TABLE,
      JSON.stringify(DELAYED_QUOTES),
    ];
    const scraps = fc.oneof(fc.string({ maxLength: 6 }), fc.stringMatching(/^[\d,.:"/\n-]{0,12}$/));
    const property = fc.asyncProperty(
      fc.constantFrom(...samples),
      fc.array(fc.tuple(fc.nat(700), fc.nat(8), scraps), { maxLength: 6 }),
      async (sample, edits) => {
        const text = edits.reduce(
          (result, [at, cut, scrap]) => result.slice(0, at) + scrap + result.slice(at + cut),
          sample,
        );
        await read(text).then(
          ({ events }) => expect(JSON.stringify(events)).not.toContain('null'),
          (error) => expect(error.name, error.stack).toBe('InputError'),
        );
      },
    );
    await fc.assert(property, { seed: 3, numRuns: 400 });
  });
});
