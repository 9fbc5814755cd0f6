import { readFileSync } from 'node:fs';
import { lacksRealData, paperDay, realData, runVixd } from '@vixd/testing';
import { describe, expect, it } from 'vitest';

async function calibrated(args: string[], input?: Buffer) {
  const { code, stdout, stderr } = await runVixd(['calibrate', ...args, '--json'], { input });
  expect(code, stderr).toBe(0);
  return { records: JSON.parse(stdout), stderr };
}

it('fits a UTF-16 file on standard input as the clean one, and reports its bad row', async () => {
  const clean = paperDay('2011-07-05');
  const text = `\uFEFFnonsense\n${readFileSync(clean, 'utf8')}`.replaceAll('\n', '\r\n');
  const [piped, named] = [
    await calibrated(['-'], Buffer.from(text, 'utf16le')),
    await calibrated([clean]),
  ];
  expect(piped.records['smiles:VIX'].slices).toEqual(named.records['smiles:VIX'].slices);
  expect(piped.stderr).toContain('standard input: 1 row skipped as malformed (line 1)');
});

it.each([
  [[], 'Dear desk,\nplease find attached\n', /^vixd: standard input has no header that vixd knows/],
  [[], 'contractSymbol,bid,ask\nVIX260318C00020000,1,2\n', /no quote time.*--as-of/],
  [['--time-zone', 'Mars'], '', /--time-zone is "Mars": must be a time zone/],
])(
  'exits with 2 and one sentence for input that it cannot use (case %#)',
  async (flags, input, message) => {
    const { code, stdout, stderr } = await runVixd(['calibrate', '-', '--json', ...flags], {
      input,
    });
    expect({ code, stdout, stderr }).toEqual({
      code: 2,
      stdout: '',
      stderr: expect.stringMatching(message),
    });
    expect(stderr.trim().split('\n')).toHaveLength(1);
  },
);

describe.skipIf(lacksRealData())('real vendor files', () => {
  it("gives DataShop's file the same smiles as the same day's events", async () => {
    const vendor = await calibrated([
      realData('vendor/cboe-datashop-2021-04-26.csv'),
      '--rate',
      '0.0003',
    ]);
    const events = await calibrated([realData('quotes/intraday-2021-04-26.jsonl')]);
    expect(vendor.records['smiles:VIX'].slices.length).toBeGreaterThan(8);
    expect(vendor.records['smiles:VIX'].slices).toEqual(events.records['smiles:VIX'].slices);
    expect(vendor.stderr).toContain("New York's");
  });

  it("gives the white paper's VIX from its two tables", async () => {
    const { records } = await calibrated([
      ...['near', 'next'].map((term) => realData(`vendor/white-paper-${term}.dat`)),
      ...['--as-of', '2014-01-06 10:46', '--rate', '0.000296'],
      ...['--underlying', 'SPX', '--expiry', '2014-01-31'],
      ...['--underlying', 'SPXW', '--expiry', '2014-02-07'],
    ]);
    // The paper has a rate for each expiry, which moves the sixth decimal.
    expect(records.analytics.vix).toBeCloseTo(13.685821, 4);
  });
});
