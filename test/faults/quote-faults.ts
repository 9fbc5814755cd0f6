import { MINUTE_MS, type Quote } from '@vixd/market';
import type { RecordName, Status } from '@vixd/records';
import { eventually } from '@vixd/testing';
import { expect } from 'vitest';
import type { Fault } from './fault.ts';
import type { Trial } from './trial.ts';

const [FRONT, SECOND] = ['2025-06-18', '2025-07-16'];

/** Waits until every one of these records has the status, and gives the reason. */
function awaitVerdict({ witness }: Trial, names: RecordName[], status: Status, reason: RegExp) {
  return eventually(`${names.join(', ')} to be ${status}`, () => {
    for (const name of names) {
      const reasons = expect.arrayContaining([expect.stringMatching(reason)]);
      expect(witness.reader.get(name), name).toMatchObject({ status, reasons });
    }
    return true;
  });
}

function silence(name: string, isSilent: (quote: Quote) => boolean, check: Fault['inject']): Fault {
  return {
    name,
    async inject(trial) {
      await trial.driver.distort(
        (quote) => (isSilent(quote) ? undefined : quote),
        () => (trial.driver.skip(20 * MINUTE_MS), check(trial)),
      );
    },
  };
}

function slip(name: string, expiry: string, factor: number): Fault {
  const mistyped = (quote: Quote): Quote => {
    if (quote.kind !== 'future' || quote.expiry !== expiry) return quote;
    return { ...quote, bid: factor * quote.bid!, ask: factor * quote.ask! };
  };
  const names: RecordName[] = ['curve', 'etp:VXX', 'smiles:VIX', 'analytics', 'risk:desk'];
  const reason = new RegExp(`VX ${expiry} future is doubtful`);
  return {
    name,
    inject: (trial) =>
      trial.driver.distort(mistyped, () => awaitVerdict(trial, names, 'degraded', reason)),
  };
}

export const quoteFaults: Fault[] = [
  {
    ...silence(
      'futures and VIX options that go silent while the products flow',
      ({ symbol, kind }) => kind === 'future' || (kind === 'option' && symbol === 'VIX'),
      (trial) => awaitVerdict(trial, ['curve', 'etp:VXX', 'risk:desk'], 'stale', /No VX future/),
    ),
    isQuick: true,
  },
  silence(
    'everything but VXX options going silent',
    ({ symbol, kind }) => kind !== 'option' || symbol !== 'VXX',
    (trial) => awaitVerdict(trial, ['curve', 'etp:VXX'], 'stale', /No VX future/),
  ),
  silence(
    "one expiry's options going silent",
    (quote) => quote.kind === 'option' && quote.expiry === SECOND,
    (trial) =>
      awaitVerdict(trial, ['smiles:VIX'], 'degraded', /07-16 options have not been quoted/),
  ),
  { ...slip('the second future at ten times its price', SECOND, 10), isQuick: true },
  slip('the second future at a hundredth of its price', SECOND, 0.01),
  slip('the front future at 1.35 times its price', FRONT, 1.35),
];
