import { deskConfigSchema } from '@vixd/desk';
import { markStale, verdictOf } from '@vixd/records';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { APRIL, futuresQuotes, recordsOf } from '../../portfolio/test/markets.ts';
import { Calculator } from '../src/index.ts';

const curveAt = (price) => recordsOf(futuresQuotes('2026-03-05T15:00Z', { [APRIL]: price })).curve;

function calculatorOf(desk = {}) {
  const answer = (_, { records, state }) => ({
    names: Object.keys(records),
    forward: state.curve.points[0].forward,
    ...verdictOf([]),
  });
  const seen = { question: z.strictObject({}), answer };
  const calculator = new Calculator(deskConfigSchema.parse(desk), { seen });
  return (names, changed, risk?) => {
    const reply = calculator.answer({ name: 'seen', query: {}, names, changed, risk });
    return typeof reply === 'string' ? reply : JSON.parse(reply.body);
  };
}

describe('the calculator', () => {
  const joint = { ...curveAt(20), model: {} };

  it('keeps what it was sent until that changes or goes', () => {
    const ask = calculatorOf();
    const first = ask(['curve', 'slv'], { curve: curveAt(20), slv: joint });
    expect(first).toMatchObject({ forward: 20, asOf: '2026-03-05T15:00:00.000Z', status: 'ok' });
    expect(ask(['curve', 'slv'], {})).toEqual(first);
    expect(ask(['curve', 'slv'], { curve: curveAt(21) }).forward).toBe(21);
    expect(ask(['curve'], {})).toMatchObject({ forward: 21, names: ['curve'] });
  });

  it('asks for everything when it lacks a record or a revision, as after a crash', () => {
    const ask = calculatorOf();
    expect(ask(['curve'], {})).toBe('send everything');
    const stored = (part) => [{ role: 'risk', lease: null, parts: { touched: part } }];
    const sent = stored({ revision: '1', json: '[]' });
    expect(ask(['curve'], { curve: curveAt(20) }, sent).forward).toBe(20);
    expect(ask(['curve'], {}, stored({ revision: '1' })).forward).toBe(20);
    expect(ask(['curve'], {}, stored({ revision: '2' }))).toBe('send everything');
  });

  it('calls no answer ok once every record is stale', () => {
    const answer = calculatorOf()(['curve'], { curve: markStale(curveAt(20), 'It stopped.') });
    expect(answer).toMatchObject({ status: 'stale', reasons: ['It stopped.'] });
  });

  it("leaves out another market's records, and a joint model that the desk does not price on", () => {
    const records = {
      curve: curveAt(20),
      slv: { ...joint, origin: 'simulated' },
      'slv:curve': joint,
    };
    const names = Object.keys(records);
    expect(calculatorOf()(names, records).names).toEqual(['curve', 'slv:curve']);
    expect(calculatorOf({ joint: { form: 'scaled' } })(names, records).names).toEqual(['curve']);
  });
});
