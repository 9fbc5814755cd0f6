import { isoTime, MINUTE_MS } from '@vixd/market';
import { markStale } from '@vixd/records';
import { verdictOnSource } from '@vixd/sources';
import { describe, expect, it } from 'vitest';
import { LatestRecords } from '../src/latest-records.ts';
import { Outages, reasonsFor } from '../src/outages.ts';

const NOW = Date.parse('2026-03-05T16:00:00Z');
const NAMES = [
  ...['curve', 'etp:VXX', 'etp:UVXY', 'smiles:VIX', 'smiles:VXX', 'smiles:UVXY', 'smiles:SPX'],
  ...['relative-value:UVXY', 'equity', 'slv', 'slv:curve', 'analytics'],
];

function source(symbols, { name = 'acme', lease = `${name}/1`, interrupted = false } = {}) {
  const supplies = symbols.map((symbol) => ({ symbol, kind: 'option', interrupted }));
  const state = { name, state: 'connected', groups: [], notices: [], vendorDelaySeconds: 0 };
  return { ...state, ...verdictOnSource(state), supplies, lease, lastQuoteAt: isoTime(NOW) };
}
const dead = (record) => markStale(record, 'Its service is not running.');

function staleAfter(records, now = NOW) {
  const outages = new Outages();
  for (const record of records) outages.note(record);
  return NAMES.filter((name) => reasonsFor(name, outages.at(now)).length > 0);
}

describe("a source's outage", () => {
  it.each([
    [[], []],
    [['ES'], ['smiles:SPX', 'equity', 'analytics']],
    [['UVXY'], ['etp:UVXY', 'smiles:UVXY', 'relative-value:UVXY', 'analytics']],
    [['VXX'], ['etp:VXX', 'smiles:VXX', 'relative-value:UVXY', 'slv', 'slv:curve', 'analytics']],
    [['VX'], NAMES.filter((name) => !['smiles:SPX', 'equity'].includes(name))],
  ])('of %j stales what rests on that', (symbols, stale) => {
    expect(staleAfter([source(symbols, { interrupted: true })])).toEqual(stale);
    expect(staleAfter([source(symbols)])).toEqual([]);
  });

  it('outlasts its feed, until the same quotes come again or their age shows', () => {
    const [old, restarted] = [source(['VX']), source([], { lease: 'acme/2' })];
    expect(staleAfter([dead(old)])).toContain('curve');
    expect(staleAfter([old, restarted])).toContain('curve');
    expect(staleAfter([old, restarted, source(['VX'], { lease: 'acme/2' })])).toEqual([]);
    expect(staleAfter([dead(old), source(['VX'], { name: 'other' })])).toEqual([]);
    expect(staleAfter([dead(old), old])).toEqual([]);
    expect(staleAfter([dead(old)], NOW + 16 * MINUTE_MS)).toEqual([]);
  });

  it('ends for a record only once that is calculated again', () => {
    const latest = new LatestRecords({ now: () => 0, publish: () => undefined });
    const draft = { asOf: isoTime(NOW), status: 'ok', reasons: [], notes: [] };
    const statuses = () => [...latest.shown().values()].map(({ status }) => status);
    latest.post({ curve: draft, equity: draft });
    expect(latest.setOutages([{ symbols: ['VX'], reason: 'Away.' }])).toBe(false);
    latest.post({ curve: draft });
    expect(statuses()).toEqual(['stale', 'ok']);
    expect(latest.setOutages([])).toBe(true);
    expect(statuses()).toEqual(['stale', 'ok']);
    latest.post({ curve: draft });
    expect(statuses()).toEqual(['ok', 'ok']);
  });
});
