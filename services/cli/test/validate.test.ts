import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { standardCalendar as calendar } from '@vixd/market';
import { runVixd } from '@vixd/testing';
import { afterAll, describe, expect, it } from 'vitest';

const folder = mkdtempSync(join(tmpdir(), 'vixd-validate-'));
afterAll(() => rmSync(folder, { recursive: true }));
const write = (name, lines) => {
  writeFileSync(join(folder, name), `${lines.join('\n')}\n`);
  return join(folder, name);
};

/** Every future goes from 20 to 20.20 and back, until all jump to 25 on the last day. */
const dates = ['2025-06-10'];
while (dates.length < 112) dates.unshift(calendar.previousTradingDay(dates[0]));
const priceOn = (day) => (day === 111 ? 25 : 20 + 0.2 * (day % 2));
const settlements = write('settlements.csv', [
  'Trade Date,Expiry,Settle',
  ...dates.flatMap((date, day) =>
    calendar
      .monthlyExpiriesAfter(calendar.previousTradingDay(date), 4)
      .map((expiry) => `${date},${expiry},${priceOn(day)}`),
  ),
]);
const book = write('book.csv', [
  'symbol,quantity,book',
  'VXN25,-2,<b>',
  'VIX:2025-07-16:20P,1,<b>',
]);
const validate = (...flags) => runVixd(['validate', '--history', settlements, ...flags]);

describe('vixd validate', () => {
  it("sets a user's book against the next day's loss, with the figure that vixd risk gives", async () => {
    const page = join(folder, 'report.html');
    const flags = ['--positions', book, '--held-on', '2025-06-09', '--json', '--html', page];
    const { valueAtRisk, notes } = JSON.parse((await validate(...flags)).stdout);
    const last = valueAtRisk[0].outcomes.at(-1);
    expect(last).toMatchObject({ date: '2025-06-10', loss: 10_000 });
    expect(notes.join()).toMatch(/20P is left out of the backtest: the history has no VIX puts/);

    const quotes = write('close.csv', [
      'ts,kind,symbol,expiry,last',
      ...calendar
        .monthlyExpiriesAfter('2025-06-09', 4)
        .map((expiry) => `2025-06-09T20:00Z,future,VX,${expiry},20`),
    ]);
    const risk = await runVixd([
      'risk',
      quotes,
      '--positions',
      book,
      '--settlements',
      settlements,
      '--json',
    ]);
    expect(last.valueAtRisk).toBeCloseTo(JSON.parse(risk.stdout).valueAtRisk.loss, 6);

    const html = readFileSync(page, 'utf8');
    expect(html).toContain('2025-06-10: lost 10,000');
    expect(html).not.toMatch(/<b>|<script|https?:/);
  });

  it('prints a table of the standard books, and says what it could not test', async () => {
    const { stdout } = await validate('--from', '2025-06-09');
    expect(stdout).toMatch(/Short month 1 +1 +1 +100\.0%/);
    expect(stdout).toMatch(/Long month 1 +1 +0 +0\.0%/);
    expect(stdout).toMatch(/need closing option quotes/);
  });

  it('prints each day as CSV', async () => {
    const { stdout } = await validate('--from', '2025-06-09', '--table', 'days');
    expect(stdout).toMatch(/^book,method,date,loss,valueAtRisk,expectedShortfall\n/);
    expect(stdout).toContain('Short month 2,historical,2025-06-10,5000,');
  });

  it('refuses a range with nothing to test', async () => {
    const { code, stderr } = await validate('--to', '2025-02-01');
    expect([code, stderr]).toEqual([2, expect.stringMatching(/No close can be tested/)]);
  });
});
