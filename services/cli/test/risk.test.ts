import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { envelopeSchema, riskSchema } from '@vixd/records';
import { lacksRealData, paperDay, realData, runVixd } from '@vixd/testing';
import { afterAll, describe, expect, it } from 'vitest';

const folder = mkdtempSync(join(tmpdir(), 'vixd-risk-'));
afterAll(() => rmSync(folder, { recursive: true }));

let files = 0;
function risk(positions, flags = [], quotes = paperDay('2011-07-05')) {
  const path = join(folder, `${(files += 1)}.csv`);
  writeFileSync(path, positions);
  return runVixd(['risk', quotes, '--positions', path, ...flags]);
}
const json = async (positions, flags = [], quotes) =>
  JSON.parse((await risk(positions, ['--json', ...flags], quotes)).stdout);

const TWO_BOOKS = 'symbol,quantity,book\nVXQ11,2,a\nVXMQ11,-5,b\nVIX110817C00025000,10,b\n';

describe('vixd risk', () => {
  it('prints one record, the total, for a file of several books', async () => {
    const record = await json(TWO_BOOKS);
    expect(envelopeSchema.parse(record).status).toBe('ok');
    expect(riskSchema.parse(record)).toMatchObject({ book: 'total', books: ['a', 'b'] });
    expect(record.positions.map(({ delta }) => delta)).toEqual([2000, -500, expect.any(Number)]);
    expect(record.vega).toBeGreaterThan(0);
  });

  it('prints the book that is asked for, and names the books when it is not there', async () => {
    expect(await json(TWO_BOOKS, ['--book', 'a'])).toMatchObject({ book: 'a', netDelta: 2000 });
    const missing = await risk(TWO_BOOKS, ['--book', 'c']);
    expect(missing).toMatchObject({ code: 2, stdout: '', stderr: expect.stringMatching(/a, b/) });
  });

  it('reports the hedge, and each position that it left out, and still exits 0', async () => {
    const { code, stdout } = await risk('symbol,quantity\nVXQ11,2\nVXF11,1\nVXU11,many\n');
    expect(code).toBe(0);
    expect(stdout).toMatch(
      /: degraded\n {2}! VXF11 is left out.*\n {2}! VXU11 is left out.*line 4/,
    );
    expect(stdout).toMatch(/2011-08-17 .* sell 2 VX\n/);
  });

  it('gives every reason, however many there are', async () => {
    const symbols = [...'FGHJKMN'].flatMap((month) => [`VX${month}10`, `VX${month}11`]);
    const { stdout } = await risk(`symbol,quantity\n${symbols.join(',1\n')},1\n`);
    for (const symbol of symbols.slice(0, -1)) {
      expect(stdout).toMatch(new RegExp(`! ${symbol}.*: it settled on`));
    }
  });

  it('gives a flat book a CSV header', async () => {
    const { stdout } = await risk('symbol,quantity\n', ['--csv']);
    expect(stdout.trim()).toMatch(/^symbol,book,quantity,.*reason,bid,ask,/);
  });

  it('gives a row for each position as CSV', async () => {
    const [header, ...rows] = (await risk(TWO_BOOKS, ['--csv'])).stdout.trim().split(/\r?\n/);
    expect(header).toMatch(/^symbol,book,quantity,description,price,value,.*reason,bid,ask,/);
    expect(rows).toHaveLength(3);
  });

  it('gives another table as CSV, with the status on each row', async () => {
    const { stdout } = await risk('symbol,quantity\nVXQ11,2\nVXF11,1\n', ['--table', 'hedges']);
    expect(stdout).toMatch(
      /^expiry,contracts,minis,residual,record,asOf,status,origin,reasons\n2011-08-17,-2,0,0,risk:main,2011-07-05T[^,]+,degraded,replay,/,
    );
    const unknown = await risk(TWO_BOOKS, ['--table', 'ladder']);
    expect(unknown).toMatchObject({ code: 2, stderr: expect.stringContaining('positions, delta') });
  });

  it('fails on a limit on the market, with no positions', async () => {
    const config = join(folder, 'market.yml');
    writeFileSync(config, 'risk:\n  limits:\n    - { figure: contango, max: -0.5 }\n');
    const flags = ['--config', config, '--fail-on-breach'];
    const { code, stdout } = await risk('symbol,quantity\n', flags);
    expect(code).toBe(3);
    expect(stdout).toMatch(/contango max -0.5 +market +- +\d+\.\d\d% +-50.00% +BREACHED/);
  });

  it('refuses a positions file with no quantities', async () => {
    expect(await risk('symbol\nVXQ11\n')).toMatchObject({ code: 2, stdout: '' });
  });

  describe.skipIf(lacksRealData())('with real data', () => {
    it("shows the loss of a short-volatility book on 2018-02-05, from the issuer's closes", async () => {
      const quotes = realData('quotes/etp-2018-02-05.jsonl');
      const flags = ['--settlements', realData('history/vx')];
      const record = await json('symbol,quantity\nXIV,100\nVXG18,-1\n', flags, quotes);
      expect(record.positions[0].profit).toBeCloseTo(100 * (4.22 - 108.3681), -1);
      expect(record.positions[1].profit).toBeCloseTo(-1000 * (33.225 - 15.625));
      expect(Math.abs(record.profit.remainder)).toBeLessThan(1);
      expect(record.valueAtRisk).toMatchObject({ method: 'historical', samples: 500 });
    });
  });
});
