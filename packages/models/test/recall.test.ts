import { standardCalendar as calendar, MINUTE_MS } from '@vixd/market';
import { describe, expect, it } from 'vitest';
import { Comparison } from '../src/index.ts';
import { fitOf, simulatedQuotes, START } from './markets.ts';

const CALM = fitOf(simulatedQuotes());
const on = (fit, minutes = 0) =>
  new Comparison({
    fit: { ...fit, marketTime: START + minutes * MINUTE_MS },
    ...{ calendar, seed: 1, now: () => 0, paths: 256 },
  });

describe.each(['affine-1', 'cont-kokholm'])('%s, calibrated again', (name) => {
  const first = on(CALM).run(name);
  const memory = JSON.parse(JSON.stringify(first.memory));

  it('keeps its parameters while they fit, says since when, and scores the new quotes', () => {
    const slices = CALM.VXX.smiles.slices.slice(0, 2);
    const fewer = { ...CALM, VXX: { ...CALM.VXX, smiles: { ...CALM.VXX.smiles, slices } } };
    const { summary } = on(fewer, 1).run(name, memory);
    expect(first.summary.searchedAt).toBeUndefined();
    expect(summary.searchedAt).toBe(new Date(START).toISOString());
    expect(summary.parameters).toEqual(first.summary.parameters);
    expect(summary.VXX.quotes).toBeLessThan(first.summary.VXX.quotes);
  });

  it('fits a market that has jumped about as well as a search from scratch', () => {
    const stressed = on(fitOf(simulatedQuotes('stressed')), 1);
    const [warm, cold] = [stressed.run(name, memory).summary, stressed.run(name).summary];
    expect(warm.searchedAt).toBeUndefined();
    expect(warm.VIX.meanVolError).toBeLessThan(1.25 * cold.VIX.meanVolError + 0.005);
  });

  it.each([
    ['after half an hour', 31],
    ['when a replay has gone back', -1],
  ])('starts from scratch %s', (_, minutes) => {
    const later = on(CALM, minutes);
    expect(later.run(name, memory)).toEqual(later.run(name));
  });
});
