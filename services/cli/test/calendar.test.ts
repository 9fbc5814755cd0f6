import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { lacksRealData, realData, runVixd } from '@vixd/testing';
import { describe, expect, it, onTestFinished } from 'vitest';

const calendar = (from: string, to: string, ...flags: string[]) =>
  runVixd(['calendar', '--from', from, '--to', to, ...flags]);

async function listed(from: string, to: string, ...flags: string[]) {
  return JSON.parse((await calendar(from, to, '--json', ...flags)).stdout) as {
    expiry: string;
    monthly: boolean;
  }[];
}

describe('vixd calendar', () => {
  it('lists weekly and monthly expiries, both ends included', async () => {
    expect(await listed('2024-06-12', '2024-06-26')).toEqual([
      { expiry: '2024-06-12', monthly: false },
      { expiry: '2024-06-18', monthly: true },
      { expiry: '2024-06-26', monthly: false },
    ]);
    expect((await calendar('2024-06-13', '2024-06-20')).stdout).toMatch(/2024-06-18 Tue +monthly/);
    expect((await calendar('2024-06-13', '2024-06-20', '--csv')).stdout).toMatch(
      /^expiry,monthly\r?\n2024-06-18,true/,
    );
  });

  it('moves only eight monthly expiries off Wednesday from 2008 to 2027', async () => {
    const monthlies = (await listed('2008-01-01', '2027-12-31', '--monthly')).map(
      ({ expiry }) => expiry,
    );
    expect(monthlies).toHaveLength(240);
    expect(monthlies.filter((expiry) => new Date(expiry).getUTCDay() !== 3)).toEqual([
      '2008-02-19',
      '2014-03-18',
      '2019-03-19',
      '2022-03-15',
      '2024-06-18',
      '2025-03-18',
      '2026-05-19',
      '2027-05-18',
    ]);
  });

  it('gives a table its header even when there are no rows', async () => {
    const { stdout } = await runVixd([
      'calendar',
      '--from',
      '2026-01-01',
      '--to',
      '2026-01-02',
      '--csv',
    ]);
    expect(stdout).toBe('expiry,monthly\n');
  });

  it('lists the days that are shut or short', async () => {
    expect(await listed('2024-12-20', '2025-01-10', '--holidays')).toEqual([
      { date: '2024-12-24', kind: 'half day' },
      { date: '2024-12-25', kind: 'holiday' },
      { date: '2025-01-01', kind: 'holiday' },
      { date: '2025-01-09', kind: 'closure' },
    ]);
  });

  it("applies the desk's expiry overrides", async () => {
    const folder = mkdtempSync(join(tmpdir(), 'vixd-calendar-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const config = join(folder, 'desk.yaml');
    writeFileSync(config, 'calendar:\n  expiryOverrides:\n    2018-12-05: 2018-12-06\n');
    expect(await listed('2018-12-03', '2018-12-07', '--config', config)).toEqual([
      { expiry: '2018-12-06', monthly: false },
    ]);
  });

  it('refuses a date that does not exist', async () => {
    expect(await calendar('2024-02-30', '2024-03-30')).toEqual({
      code: 2,
      stdout: '',
      stderr: expect.stringContaining('--from'),
    });
  });
});

describe.skipIf(lacksRealData())("vixd calendar against Cboe's list", () => {
  it('produces every listed expiry from 2013 to 2026, and no other monthly one', async () => {
    const official = readFileSync(realData('history/vx-expiries.csv'), 'utf8')
      .trim()
      .split(/\r?\n/)
      .slice(1);
    const produced = (await listed('2013-01-01', '2026-12-31')).map(
      ({ expiry, monthly }) => `${expiry},${monthly}`,
    );
    const monthlies = (rows: string[]) => rows.filter((row) => row.endsWith('true'));
    expect(official.filter((row) => !produced.includes(row))).toEqual([]);
    expect(monthlies(produced)).toEqual(monthlies(official));
  });
});
