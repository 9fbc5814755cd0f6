import { expect, it } from 'vitest';
import { changedLimits } from '../src/index.ts';

const stopLoss = (value, more) => ({
  limits: [{ limit: 'Stop loss', subject: 'a', value, breached: false, ...more }],
});

it("shows no figure against a limit from the trades alone, when the book's is unknown", () => {
  const unknown = { unknown: 'no start is known' };
  const [hidden, shown] = changedLimits(
    { before: stopLoss(null, unknown), after: stopLoss(0, unknown) },
    { before: stopLoss(-40, { subject: 'b' }), after: stopLoss(-70, { subject: 'b' }) },
  );
  expect([hidden.outcome, hidden.after.value]).toEqual(['unknown', null]);
  expect([shown.outcome, shown.after.value]).toEqual(['within', -70]);
});
