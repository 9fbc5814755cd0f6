import { cpSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { openArchive } from '../src/index.ts';
import { at, future, published, record, scratchFolder } from './made-up.ts';

// The folder v1 was written by the first release of the format. Never edit it.
describe('an archive of version 1', () => {
  it('is read whole, and can be added to', async () => {
    const [root, time] = [scratchFolder(), at('10 16:00')];
    cpSync(new URL('v1', import.meta.url), root, { recursive: true });
    const index = { kind: 'index', symbol: 'VIX', time, last: 17 };
    await record(root, ({ writer }) => writer.addQuotes([index]));

    const { quotes, records } = await openArchive(root);
    const terms = { symbol: 'SPX', root: 'SPXW', expiry: '2026-10-16', strike: 6500, right: 'P' };
    const prices = { bid: 80, ask: 81, delaySeconds: 900, origin: 'replay' };
    expect(await quotes.storeAt(at('10 12:00'))).toEqual([future(at('10 10:00'), 18.5)]);
    expect(await quotes.storeAt(time)).toEqual([
      { kind: 'nav', symbol: 'VXX', time, date: '2026-09-10', last: 31.2 },
      future(time, 19),
      { kind: 'option', time, ...terms, ...prices },
      index,
    ]);
    expect(await records.at('curve', time)).toEqual(published(time, { index: 17, points: [] }));
    expect(await records.closingFigures('2026-09-10')).toEqual({ curve: { index: 17 } });
  });
});
