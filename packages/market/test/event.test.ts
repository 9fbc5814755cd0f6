import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { formatEvent, parseEvent, parseEventText, REJECT_REASONS } from '../src/index.ts';

const ts = '2021-04-26T18:00:00Z';
const terms = { kind: 'option', symbol: 'VIX', expiry: '2021-05-19', strike: 20, right: 'C' };
const option = { ts, ...terms, bid: 2.2, ask: 2.3 };

describe('a quote event', () => {
  it('is read with its unknown fields ignored', () => {
    const { quote } = parseEvent({ ...option, ts: '2021-04-26T14:00:00-04:00', venue: 'C1' });
    expect(quote).toEqual({ ...terms, time: Date.parse(ts), bid: 2.2, ask: 2.3 });
  });

  it('has no bid when the bid is zero or null', () => {
    expect(parseEvent({ ...option, bid: 0 }).quote).not.toHaveProperty('bid');
    expect(parseEvent({ ...option, bid: null }).quote).toMatchObject({ ask: 2.3 });
  });

  it('keeps a root only where it names another contract', () => {
    expect(parseEvent({ ...option, root: 'VIXW' }).quote).not.toHaveProperty('root');
    expect(parseEvent({ ...option, symbol: 'VXX', root: 'VXX1' }).quote).toHaveProperty('root');
  });

  it.each([
    ['SPX', undefined, '2026-03-17', 'SPXW'],
    ['SPX', 'SPX', '2026-03-13', undefined],
    ['SPXW', undefined, '2026-03-20', 'SPXW'],
    ['SPX', undefined, '2026-03-20', undefined],
    // The third Friday is a holiday, and old files date by the Saturday.
    ['SPX', undefined, '2026-06-18', undefined],
    ['SPX', undefined, '2013-06-22', undefined],
  ])('reads %s with the root %s on %s as of the root %s', (symbol, root, expiry, expected) => {
    const { quote } = parseEvent({ ...option, ts: '2013-01-02T15:00:00Z', symbol, root, expiry });
    expect([quote.symbol, quote.root]).toEqual(['SPX', expected]);
    expect(parseEventText(formatEvent(quote)).quote).toEqual(quote);
  });

  it('survives being written and read again', () => {
    const { quote } = parseEvent({ ...option, origin: 'simulated' });
    expect(parseEventText(formatEvent(quote!)).quote).toEqual(quote);
  });

  it.each([
    [{ bid: 2.4 }, 'crossed', 'bid 2.4 is above ask 2.3'],
    [{ kind: 'trade' }, 'unknown-kind', '"trade"'],
    [{ ts: '2021-04-26T18:00:00' }, 'bad-time', 'with a zone'],
    [{ ts: '2021-02-30T18:00:00Z' }, 'bad-time', '2021-02-30'],
    [{ ts: '2021-04-26T18:05:00Z' }, 'future-dated', '18:05'],
    [{ strike: -5 }, 'bad-field', 'strike'],
    [{ ask: '2.3' }, 'bad-field', 'ask'],
    [{ expiry: '05/19/2021' }, 'bad-field', 'expiry'],
    [{ right: 'call' }, 'bad-field', 'right'],
    [{ symbol: '__proto__' }, 'bad-field', 'symbol'],
    [{ kind: 'rate', symbol: 'USD', last: 5.25 }, 'bad-field', 'percentage'],
    [{ kind: 'nav', date: '2021-04-28', last: 40 }, 'future-dated', '2021-04-28'],
  ])('with %j is refused as %s', (change, reason, detail) => {
    const { rejection } = parseEvent({ ...option, ...change }, Date.parse(ts));
    expect(rejection).toEqual({ reason, detail: expect.stringContaining(detail) });
  });

  it.each(['', '{"ts":', 'null', '[]', '42'])('%j is malformed', (text) => {
    expect(parseEventText(text).rejection?.reason).toBe('malformed');
  });

  it('is accepted or refused, and never throws, whatever one field holds', () => {
    const fields = fc.constantFrom(...Object.keys(option), 'last', 'root', 'origin');
    const property = fc.property(fields, fc.jsonValue(), (field, value) => {
      const { quote, rejection } = parseEvent({ ...option, [field]: value });
      if (rejection) expect(REJECT_REASONS).toContain(rejection.reason);
      else expect(parseEventText(formatEvent(quote)).quote).toEqual(quote);
    });
    fc.assert(property, { seed: 1, numRuns: 1000 });
  });
});

describe("a vendor's delay", () => {
  const event = { ts: '2025-06-10T14:00:00Z', kind: 'index', symbol: 'VIX', last: 17 };

  it('survives being written and read again', () => {
    const { quote } = parseEvent({ ...event, delaySeconds: 900 });
    expect(parseEventText(formatEvent(quote!)).quote?.delaySeconds).toBe(900);
  });

  it.each([-1, '900'])('is refused as %j', (delaySeconds) => {
    expect(parseEvent({ ...event, delaySeconds }).rejection?.detail).toMatch(/^delaySeconds must/);
  });
});
