import { QuoteCache } from '@vixd/market';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { applyDelta, deltaFrom } from '../src/lanes/snapshot-delta.ts';

const price = fc.option(fc.integer({ min: 1, max: 9 }), { nil: undefined });
const option = fc.record({
  symbol: fc.constantFrom('VIX', 'VXX'),
  strike: fc.constantFrom(18, 20),
  right: fc.constantFrom('C', 'P'),
  bid: price,
  ask: price,
});

it('gives the fit thread the same snapshot through any run of changes', () => {
  const batches = fc.array(fc.array(option, { minLength: 1, maxLength: 4 }), { minLength: 20 });
  const property = fc.property(batches, (changes) => {
    const cache = new QuoteCache();
    let [time, sent, held] = [Date.parse('2024-12-16T17:00Z')];
    for (const batch of changes) {
      for (const terms of batch)
        cache.apply({ kind: 'option', expiry: '2025-01-22', time: time++, ...terms });
      const snapshot = cache.snapshot();
      held = applyDelta(held, structuredClone(deltaFrom(sent, snapshot)));
      sent = snapshot;
      expect(held).toEqual(snapshot);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 50 });
});
