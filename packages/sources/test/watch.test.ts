import { appendFileSync, mkdirSync, mkdtempSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DAY_MS, isoTime, MINUTE_MS } from '@vixd/market';
import { eventually } from '@vixd/testing';
import { describe, expect, it, onTestFinished } from 'vitest';
import { configureSource } from '../src/settings.ts';
import { watchSource } from '../src/watch/index.ts';
import { MID_SESSION, runSource } from './kit/index.ts';

const HEADER = 'time,symbol,bid,ask\n';
const row = (bid, ask, time = MID_SESSION) => `${isoTime(time)},VXJ26,${bid},${ask}`;
const table = (...cells) => `${HEADER}${row(...cells)}\n`;

function start(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'vixd-watch-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const write = (name, text) => writeFileSync(join(folder, name), text);
  for (const [name, text] of Object.entries(files)) write(name, text);
  const source = watchSource({ pollMs: 10, stillMs: 30, midLineMs: 600_000 });
  const run = runSource(source, { VIXD_WATCH: folder }, { now: () => MID_SESSION });
  const noticed = (text) =>
    eventually(`a notice of ${text}`, () => run.state().notices.find((one) => one.includes(text)));
  return { ...run, folder, write, noticed, asks: () => run.sent.map(({ ask }) => ask) };
}

describe('a watched folder', () => {
  it('gives what is there at the start and what comes, each once', async () => {
    const { write, noticed, sent } = start({ 'a.csv': table(18, 18.05) });
    await noticed('a.csv gave 1 quote.');
    write('closes.csv', 'Date,Ticker,NAV\n2026-03-04,VXX,32.86\n');
    await noticed('closes.csv gave 1 quote.');
    expect(sent).toEqual([
      {
        kind: 'future',
        symbol: 'VX',
        expiry: '2026-04-15',
        time: MID_SESSION,
        bid: 18,
        ask: 18.05,
      },
      expect.objectContaining({ kind: 'nav', symbol: 'VXX', date: '2026-03-04', last: 32.86 }),
    ]);
  });

  it('takes no half of a number for a price, and no unfinished download', async () => {
    const { folder, write, noticed, asks } = start({
      'half.csv': HEADER + row(18, '18.'),
      'b.csv.crdownload': table(19, 19.05),
      'b.csv': '',
    });
    write('later.csv', table(17, 17.05));
    await noticed('later.csv gave');
    expect(asks()).toEqual([17.05]);
    appendFileSync(join(folder, 'half.csv'), '75\n');
    await noticed('half.csv gave');
    renameSync(join(folder, 'b.csv.crdownload'), join(folder, 'b.csv'));
    await noticed('b.csv gave');
    expect(asks()).toEqual([17.05, 18.75, 19.05]);
  });

  it('names a file that it cannot read, and reads it again once it is replaced', async () => {
    const { write, noticed, asks, state } = start({ 'a.csv': 'Dear desk,\nlunch is at one.\n' });
    await noticed('a.csv was not used.');
    write('a.csv', table(18, 18.05));
    await noticed('a.csv gave');
    write('a.csv', table(18, 18.15));
    await expect.poll(asks, { timeout: 60_000 }).toEqual([18.05, 18.15]);
    expect(state()).toMatchObject({ failures: 0, notices: ['a.csv gave 1 quote.'] });
  });

  it.each([
    ['delayed', 16 * MINUTE_MS, { delaySeconds: 960 }],
    ['a replay', 30 * DAY_MS, { origin: 'replay' }],
  ])('labels an old file as %s', async (_, ageMs, label) => {
    const { noticed, sent } = start({ 'a.csv': table(18, 18.05, MID_SESSION - ageMs) });
    await noticed('a.csv gave');
    expect(sent).toMatchObject([label]);
  });

  it("takes Cboe's quote table as delayed, though it was downloaded this minute", async () => {
    const { noticed, sent } = start({
      'vix_quotedata.csv': [
        'CBOE Volatility Index,Last: 16.96,Change: 0.1',
        '"Date: March 5, 2026 at 11:00 AM EST",Bid: 0,Ask: 0',
        'Expiration Date,Calls,Last Sale,Bid,Ask,Strike,Puts,Last Sale,Bid,Ask',
        'Wed Apr 15 2026,VIX260415C00020000,2,1.9,2,20.00,VIX260415P00020000,3,3.3,3.4',
        '',
      ].join('\n'),
    });
    expect(await noticed('vix_quotedata.csv')).toContain('gave 3 quotes');
    expect(sent.map(({ delaySeconds }) => delaySeconds)).toEqual([900, 900, 900]);
  });

  it('outlives its folder, and refuses one that never was', async () => {
    const { folder, write, reaches, noticed } = start();
    await reaches('connected');
    rmSync(folder, { recursive: true });
    expect((await reaches('retrying')).reason).toContain('cannot be read');
    const { adapter } = configureSource(watchSource({}), { VIXD_WATCH: folder });
    await expect(adapter.check()).rejects.toThrow('is not a folder');
    mkdirSync(folder);
    write('a.csv', table(18, 18.05));
    await noticed('a.csv gave');
  });
});
