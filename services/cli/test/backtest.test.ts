import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { lacksRealData, realData, runVixd } from '@vixd/testing';
import { afterAll, describe, expect, it } from 'vitest';

describe('vixd backtest', () => {
  const folder = mkdtempSync(join(tmpdir(), 'vixd-backtest-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  const closes = join(folder, 'closes.csv');
  writeFileSync(closes, 'Date,Close\n2024-03-06,99\n2024-03-07,10\n2024-03-08,20\n2024-03-11,10\n');
  const backtest = (...args: string[]) =>
    runVixd(['backtest', '--prices', `SVXY=${closes}`, '--from', '2024-03-07', ...args]);

  it('prints the result as JSON, as CSV and for a person', async () => {
    expect(JSON.parse((await backtest('SVXY=50%', '--json')).stdout)).toMatchObject({
      weights: { SVXY: 0.5, cash: 0.5 },
      totalReturn: 0.125,
      drawdown: { depth: 0.25 },
    });
    expect((await backtest('SVXY=0.5', '--rebalance', 'never', '--csv')).stdout).toMatch(
      /2024-03-11,1\r?\n$/,
    );
    expect((await backtest('svxy=0.5')).stdout).toMatch(
      /50% SVXY, 50% cash, rebalanced weekly[^]*Worst drawdown +25.0%/,
    );
  });

  it.each([
    [['SVXY=50'], /fraction/],
    [['SVXY'], /SVXY=50%/],
    [['SVXY=0.5', 'SVXY=0.1'], /twice/],
    [['SVXY=0.5', 'VXX=0.25'], /VXX needs --settlements/],
    [['VXX=0.25'], /SVXY, which is not a holding/],
    [['SVXY=0.5', '--from', '2025-01-01'], /fewer than two closes/],
  ])('refuses %j', async (args, message) => {
    expect(await backtest(...args)).toEqual({
      code: 2,
      stdout: '',
      stderr: expect.stringMatching(message),
    });
  });
});

describe.skipIf(lacksRealData())("Gatheral's half SVXY, half cash, from 2014 to 2017", () => {
  async function halfSvxy(...source: string[]) {
    const { stdout } = await runVixd([
      'backtest',
      'SVXY=50%',
      '--from',
      '2014-01-01',
      '--to',
      '2017-12-31',
      ...source,
      '--json',
    ]);
    return JSON.parse(stdout);
  }

  it("gives the lecture's figures on market closes", async () => {
    expect(await halfSvxy('--prices', `SVXY=${realData('history/close-SVXY.csv')}`)).toMatchObject({
      annualReturn: expect.closeTo(0.2429, 4),
      volatility: expect.closeTo(0.3085, 4),
      sharpe: expect.closeTo(0.7874, 4),
    });
  });

  it("comes within a point a year of the fund's published values when rebuilt from settlements", async () => {
    const published = await halfSvxy('--prices', `SVXY=${realData('history/etp-nav.csv')}`);
    const rebuilt = await halfSvxy('--settlements', realData('history/vx'));
    expect(Math.abs(rebuilt.annualReturn - published.annualReturn)).toBeLessThan(0.01);
    expect(rebuilt.volatility).toBeCloseTo(published.volatility, 2);
  });
});
