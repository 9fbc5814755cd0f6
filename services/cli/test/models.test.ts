import { modelsSchema } from '@vixd/records';
import { paperDay, runVixd } from '@vixd/testing';
import { describe, expect, it } from 'vitest';

describe('vixd calibrate --models', () => {
  it('gives the models record as JSON', async () => {
    const { stdout } = await runVixd(['calibrate', paperDay('2019-11-07'), '--models', '--json']);
    const { models, VXX } = modelsSchema.parse(JSON.parse(stdout).models);
    expect(models.map(({ VIX }) => VIX?.quotes)).toEqual(Array(17).fill(12));
    expect(VXX.slices.flatMap(({ quotes }) => quotes.filter(({ range }) => range))).toHaveLength(9);
  });

  it("reports each model's fit and parameters, and each VXX option's range", async () => {
    const { stdout } = await runVixd(['calibrate', paperDay('2019-11-07'), '--models']);
    expect(stdout).toMatch(/1 Bergomi +good +12\/12/);
    expect(stdout).toMatch(/8 hurst=[\d.]+ eta=[\d.]+/);
    expect(
      stdout.match(/\d[CP] +[\d.]+\/[\d.]+ +[\d.]+-[\d.]+ +(below|within|above)/g),
    ).toHaveLength(9);
  });

  it('reports predictions alone for a file with no VXX options', async () => {
    const { stdout } = await runVixd(['calibrate', paperDay('2011-07-05'), '--models']);
    expect(stdout).toContain('There are no VXX options to set the predictions beside.');
    expect(stdout).toMatch(/- +90 +- +\d+\.\d/);
  });
});
