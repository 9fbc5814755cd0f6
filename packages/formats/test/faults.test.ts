import { describe, expect, it } from 'vitest';
import { describeReports, FILE_LIMITS, QuoteReader } from '../src/index.ts';
import { CHAIN, EVENT_LINES, EVENT_TABLE, INTERVALS, market, MARKET, read } from './samples.ts';

describe('what a file leaves in doubt', () => {
  const DOUBTFUL =
    'quotedate,underlying,expiration,strike,type,bid,ask,underlying_last\n' +
    '03/02/2026,VIX,04/01/2026,20,call,1.5,1.6,19.4\n';

  it('asks which comes first when no date tells', async () => {
    await expect(read(DOUBTFUL)).rejects.toThrow(/^sample, line 2: "03\/02\/2026".*--date-order/);
    expect((await read(DOUBTFUL, { dateOrder: 'mdy' })).events).toContainEqual(
      expect.objectContaining({ ts: '2026-03-02T21:00:00.000Z', expiry: '2026-04-01' }),
    );
    const dayFirst = DOUBTFUL.replace('04/01', '01/04');
    expect((await read(dayFirst, { dateOrder: 'dmy' })).events[0].ts).toMatch(/^2026-02-03/);
  });

  it('learns the order from a date far down the file', async () => {
    const row = `${DOUBTFUL.split('\n')[1]}\n`;
    const text = DOUBTFUL + row.repeat(5000) + row.replace('04/01', '18/03');
    expect((await read(text)).events[0].ts).toMatch(/^2026-02-03/);
  });

  it("learns the order from an option's symbol", async () => {
    const text = DOUBTFUL.replace('underlying,', 'optionroot,').replace(
      'VIX',
      'VIXW260401C00020000',
    );
    expect((await read(text)).events[0].ts).toMatch(/^2026-03-02/);
  });

  it('skips one doubtful date among many plain ones', async () => {
    const text = EVENT_TABLE + EVENT_TABLE + EVENT_TABLE.replace('2026-04-01', '04/01/2026');
    const { skipped } = await read(text);
    expect(skipped).toMatchObject([{ count: 1, detail: expect.stringContaining('--date-order') }]);
  });

  it('asks for the decimal mark when no number tells', async () => {
    const text = 'Trade Date;Futures;Settle\n2026-01-05;VXF26;16,125\n';
    await expect(read(text)).rejects.toThrow(/line 2: "16,125".*--decimal/);
    expect((await read(text, { decimal: 'comma' })).events).toMatchObject([{ last: 16.125 }]);
  });

  it('names every flag that a file needs at once', async () => {
    await expect(read(CHAIN)).rejects.toThrow(
      /^sample has no quote time and no spot.*--as-of.*--spot/,
    );
    await expect(read(CHAIN, { asOf: '2026-03-05' })).rejects.toThrow(
      /^sample has no spot.*--spot/,
    );
    await expect(read('5000 30 31 17 18\n')).rejects.toThrow(/--as-of.*--underlying.*--expiry/);
  });

  it('takes the spot from another file', async () => {
    const spot = JSON.stringify(MARKET.find(({ kind }) => kind === 'index'));
    expect((await read([CHAIN, spot], { asOf: '2026-03-05T19:20Z' })).events).toEqual(MARKET);
  });

  it('asks whose a spot is when two chains lack one', async () => {
    const files = [CHAIN, CHAIN.replace(/VIXW?/g, 'VXX')];
    const asOf = '2026-03-05';
    await expect(read(files, { asOf, spot: ['19.4'] })).rejects.toThrow(/--spot VXX=PRICE/);
    const { events } = await read(files, { asOf, spot: ['vix=19.4', 'VXX=31'] });
    expect(events).toContainEqual(
      expect.objectContaining({ kind: 'etp', symbol: 'VXX', last: 31 }),
    );
  });

  it("says that times with no zone are New York's, unless told their zone", async () => {
    expect((await read(INTERVALS)).notes.join()).toContain('New York');
    expect(await read(INTERVALS, { timeZone: 'America/Chicago' })).toMatchObject({
      events: market('2026-03-05T20:20:00.000Z'),
      notes: [],
    });
  });

  it("keeps a file's own time and spot, and says that the flags went unused", async () => {
    const { events, notes } = await read(EVENT_LINES, { asOf: '2026-01-05', spot: ['30'] });
    expect(events).toEqual(MARKET);
    expect(notes.join()).toMatch(/--as-of is not used.*--spot 30 is not used/);
  });

  it.each([
    [{ asOf: 'yesterday' }, /--as-of must be a time/],
    [{ asOf: '2026-03-05', spot: ['high'] }, /--spot must be a number/],
    [{ asOf: '2026-03-05', spot: ['0'] }, /--spot must be above zero/],
    [{ encoding: 'morse' }, /--encoding morse/],
  ])('refuses the hint %j', async (hints, message) => {
    await expect(read(CHAIN, hints)).rejects.toThrow(message);
  });
});

describe('bad rows', () => {
  const ROW = '^VIX,2026-03-05 14:20:00,VIX,2026-03-18,21,C,0,1,1.2,1,1.3,19.4,19.4,19.4,5';

  it.each([
    ['crossed', ROW.replace('1.2', '1.4')],
    ['bad-field', ROW.replace('1.2', 'abc')],
    ['bad-field', ROW.replace('1.2', '-2')],
    ['bad-field', ROW.replace('03-18', '02-30')],
    ['bad-field', ROW.replace('21,C', ',')],
    ['bad-time', ROW.replace('14:20', '25:20')],
    ['future-dated', ROW.replace('2026-03-05', '2062-03-05')],
    ['malformed', ROW.replace('1.2', '1,2')],
    ['malformed', ROW.slice(0, 40)],
    ['malformed', ROW.replace('VIX,2026-03-18', '"VIX,2026-03-18')],
    ['oversized', 'x'.repeat(FILE_LIMITS.lineCharacters + 1)],
  ])('counts a row as %s and reads the rest (case %#)', async (reason, row) => {
    const { events, skipped } = await read(INTERVALS.replace('\n', `\n${row}\n`));
    expect(events).toEqual(MARKET);
    expect(skipped).toMatchObject([{ reason, count: 1, lines: [2] }]);
  });

  it('loses one row to a broken quotation in a file that quotes everything', async () => {
    const quoted = INTERVALS.replace(/[^,\n]+/g, '"$&"');
    const { events, skipped } = await read(quoted.replace('\n', '\n"^VIX","2026-03\n'));
    expect({ events, skipped }).toMatchObject({ events: MARKET, skipped: [{ lines: [2] }] });
  });

  it('refuses a row whose symbol and columns disagree', async () => {
    const { skipped } = await read(CHAIN.replace(',20.0,1.9', ',21.0,1.9'), {
      asOf: '2026-03-05',
      spot: ['19'],
    });
    expect(skipped).toMatchObject([{ lines: [2], detail: expect.stringContaining('strike 21') }]);
  });

  it.each([
    [EVENT_LINES + EVENT_LINES.slice(0, 50), 6],
    [`${EVENT_TABLE}2026-03-05T19:20:00Z,option,VIX,2026-03-18,20,C,1`, 7],
  ])('drops a torn last line (case %#)', async (text, line) => {
    expect(await read(text)).toMatchObject({
      events: MARKET,
      skipped: [{ reason: 'torn', lines: [line] }],
    });
  });

  it('refuses a future-dated event, and a rate given as a percentage', async () => {
    const rate = '{"ts":"2026-03-05T19:20:00Z","kind":"rate","symbol":"USD","last":5.25}';
    const { events, skipped } = await read(
      `${rate}\n${rate.replace('2026', '2036').replace('5.25', '0.05')}\n${EVENT_LINES}`,
    );
    expect(events).toEqual(MARKET);
    expect(skipped).toMatchObject([
      { detail: expect.stringContaining('percentage') },
      { reason: 'future-dated' },
    ]);
  });

  it('reports a count and only the first few lines', async () => {
    const report = await read(`${EVENT_LINES}\r\n${'nonsense\r\n'.repeat(1200)}`);
    expect(describeReports([report])).toEqual([
      'sample: 1,200 rows skipped as malformed (lines 7, 8, 9, 10, 11, ...): not a JSON object',
    ]);
  });
});

describe('a file with nothing usable', () => {
  it.each([
    ['', /^sample is empty/],
    ['name,age\nvixd,1\n', /no header that vixd knows.*bid and ask/],
    ['K,PB,PA,CB,CA\n5000,30,31,17,18\n', /no header that vixd knows/],
    [INTERVALS.split('\n')[0], /no usable rows/],
    [INTERVALS.replaceAll(',C,', ',X,').replaceAll(',P,', ',X,'), /4 rows skipped.*call or put/],
    [EVENT_TABLE.replace(/.*index.*\n/, '').replace('bid', 'bdi'), /need a bid column/],
    [INTERVALS.replace('bid_size', 'bid'), /two columns named "bid"/],
    ['{\n "data": { "options": [', /not valid JSON, or is cut short/],
    [Buffer.from('\x89PNG\r\n\x1A\n\0\0\0\rIHDR\0\0\x01\0', 'latin1'), /not a text file/],
    [Buffer.from('\xD0\xCF\x11\xE0\xA1\xB1', 'latin1'), /Excel workbook/],
  ])('is refused in a sentence (case %#)', async (content, message) => {
    await expect(read(content)).rejects.toMatchObject({
      name: 'InputError',
      message: expect.stringMatching(message),
    });
  });
});

describe('limits', () => {
  /** A file with no end. Returning at all shows that it is streamed. */
  const endless = (start: string, piece: (index: number) => string) => ({
    name: 'endless',
    async *open() {
      yield Buffer.from(start);
      for (let index = 0; ; index++) yield Buffer.from(piece(index));
    },
  });
  const drain = async (batches: AsyncIterable<unknown>) => {
    for await (const batch of batches) void batch;
  };

  it('gives up on a line with no end', async () => {
    await expect(read(endless('ts,', () => 'x'.repeat(65_536)))).rejects.toThrow(
      /no end within 64 MiB/,
    );
  });

  it('gives up on a JSON document with no end', async () => {
    await expect(read(endless('[{},', () => '{},\n'.repeat(16_384)))).rejects.toThrow(
      /more than 64 MiB/,
    );
  });

  it('gives up on too many instruments', async () => {
    const rows = (index: number) =>
      Array.from({ length: 1000 }, (_, row) => `${1000 * index + row + 1} 1 2 1 2\n`).join('');
    const reader = new QuoteReader({
      asOf: '2026-03-05',
      underlying: ['SPX'],
      expiry: ['2026-04-17'],
    });
    await expect(drain(reader.read(endless('', rows)))).rejects.toThrow(/past 500,000 instruments/);
  });
});
