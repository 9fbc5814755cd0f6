import { expect, it } from 'vitest';
import { QuoteReader } from '../src/index.ts';

it("skips a workbook's rate that may be a cell formatted as a percentage", async () => {
  const reader = new QuoteReader({ now: Date.now });
  const sheet = {
    name: 'rates.xlsx',
    isSheet: true,
    async *open() {
      yield Buffer.from('date,DTB3\n2026-03-02,3.6\n2026-03-03,0.036\n2026-03-04,3.5\n');
    },
  };
  const rates = [];
  for await (const quotes of reader.read(sheet)) rates.push(...quotes.map(({ last }) => last));
  expect(rates).toEqual([0.036, 0.035]);
  expect(JSON.stringify(reader.reports)).toContain('a fraction or a percentage');
});
