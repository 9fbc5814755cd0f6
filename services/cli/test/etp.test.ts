import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { lacksRealData, realData, runVixd } from '@vixd/testing';
import { afterAll, describe, expect, it } from 'vitest';

const folder = mkdtempSync(join(tmpdir(), 'vixd-etp-'));
afterAll(() => rmSync(folder, { recursive: true }));

function file(name: string, ...lines: string[]) {
  writeFileSync(join(folder, name), `${lines.join('\n')}\n`);
  return join(folder, name);
}

describe('vixd etp', () => {
  const settlements = file(
    'vx.csv',
    'Trade Date,Futures,Open,High,Low,Close,Settle',
    '2024-03-26,J (Apr 2024),0,0,0,0,15',
    '2024-03-26,K (May 2024),0,0,0,0,16',
    '2024-03-27,J (Apr 2024),0,0,0,0,15.3',
    '2024-03-27,K (May 2024),0,0,0,0,15.9',
  );
  const rates = file('rates.csv', 'observation_date,DTB3', '2024-03-26,5.25');
  const etp = (symbol: string, ...flags: string[]) =>
    runVixd([
      'etp',
      symbol,
      '--settlements',
      settlements,
      '--rates',
      rates,
      '--from',
      '2024-03-26',
      '--start',
      '50',
      ...flags,
    ]);

  it('prints the closes as JSON, as CSV and for a person', async () => {
    expect(JSON.parse((await etp('VXX', '--json')).stdout).days).toEqual([
      { date: '2024-03-26', value: 50 },
      { date: '2024-03-27', value: expect.closeTo(50.644037, 6) },
    ]);
    expect((await etp('VXX', '--csv')).stdout).toMatch(
      /^date,value\r?\n2024-03-26,50\r?\n2024-03-27,50.64403/,
    );
    expect((await etp('vxx')).stdout).toMatch(/2024-03-27 +50.6440 +1.29%/);
  });

  it("rebuilds a user's product, with its split", async () => {
    const terms =
      '{ index: short-term, leverage: 3, fee: 0, splits: [{ date: 2024-03-27, ratio: 2 }] }';
    const config = file('desk.yaml', 'etp:', '  products:', `    TRIPLE: ${terms}`);
    const { days, events } = JSON.parse((await etp('TRIPLE', '--config', config, '--json')).stdout);
    const interest = (1 - (0.0525 * 91) / 360) ** (-1 / 91) - 1;
    expect(days[1].value).toBeCloseTo(100 * (1 + 3 * 0.0127586207 + interest), 6);
    expect(events).toEqual([{ date: '2024-03-27', event: '1-for-2 split' }]);
  });

  it('goes as far as the data, and says so', async () => {
    expect(await etp('SPVXSP', '--to', '2024-12-31')).toMatchObject({
      code: 0,
      stderr: expect.stringContaining('settlements end on 2024-03-27'),
    });
  });

  it.each([
    [['SPY'], /SPY is not a known product/],
    [['VXZ'], /no price for VX 2024-07-17/],
    [['VXX', '--start', '-1'], /--start.*positive/],
    [['VXX', '--from', '26/03/2024'], /--from.*YYYY-MM-DD/],
    [['VXX', '--to', '2024-03-01'], /--to 2024-03-01 is before --from/],
  ])('refuses %j', async ([symbol, ...flags], message) => {
    expect(await etp(symbol, ...flags)).toEqual({
      code: 2,
      stdout: '',
      stderr: expect.stringMatching(message),
    });
  });
});

describe.skipIf(lacksRealData())('vixd etp against the official closes', () => {
  function published(name: string, column: string, from: string, to: string) {
    const lines = readFileSync(realData(`history/${name}`), 'utf8')
      .trim()
      .split(/\r?\n/);
    const [header, ...rows] = lines.map((line) => line.split(','));
    return rows
      .filter(([date]) => date >= from && date <= to)
      .map((row) => ({ date: row[0], value: Number(row[header.indexOf(column)]) }));
  }

  /** The gaps in basis points, smallest first: of each day's level, and of each day's return. */
  async function gapsTo(
    official: { date: string; value: number }[],
    symbol: string,
    ...flags: string[]
  ) {
    const files = [
      '--settlements',
      realData('history/vx'),
      '--rates',
      realData('history/DTB3.csv'),
    ];
    const span = [
      '--from',
      official[0].date,
      '--to',
      official.at(-1)!.date,
      '--start',
      `${official[0].value}`,
    ];
    const { stdout } = await runVixd(['etp', symbol, ...files, ...span, ...flags, '--json']);
    const days: typeof official = JSON.parse(stdout).days;
    expect(days.map(({ date }) => date)).toEqual(official.map(({ date }) => date));
    const change = (series: typeof official, day: number) =>
      series[day + 1].value / series[day].value;
    const inOrder = (gaps: number[]) =>
      gaps.map((gap) => 1e4 * Math.abs(gap)).sort((a, b) => a - b);
    return {
      levels: inOrder(days.map(({ value }, day) => value / official[day].value - 1)),
      returns: inOrder(days.slice(1).map((_, day) => change(days, day) - change(official, day))),
    };
  }

  const median = (sorted: number[]) => sorted[sorted.length >> 1];

  it.each(['SPVXSP', 'SPVXMP'])(
    'matches %s on every day from 2014 to March 2023 within 0.25 bp',
    async (symbol) => {
      const { levels, returns } = await gapsTo(
        published('index-levels.csv', symbol, '2014-01-01', '2023-03-31'),
        symbol,
      );
      expect(levels).toHaveLength(2309);
      expect(levels.at(-1)).toBeLessThan(0.25);
      expect(returns.at(-1)).toBeLessThan(0.25);
    },
  );

  const navs = (symbol: string) => published('etp-nav.csv', symbol, '2018-02-06', '2020-11-23');

  it.each(['VXX', 'VXZ'])('keeps %s within a median of 3 bp from 2018-02-06', async (symbol) => {
    expect(median((await gapsTo(navs(symbol), symbol)).levels)).toBeLessThan(3);
  });

  it.each(['VIXY', 'VIXM', 'UVXY', 'SVXY', 'TVIX', 'ZIV', 'VIIX'])(
    "gives %s's daily return within a median of 1 bp",
    async (symbol) => {
      expect(median((await gapsTo(navs(symbol), symbol)).returns)).toBeLessThan(1);
    },
  );
});
