import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { formatEvent, standardCalendar as calendar } from '@vixd/market';
import { SimulatedMarket } from '@vixd/simulator';
import { runVixd } from '@vixd/testing';
import { describe, expect, it, onTestFinished } from 'vitest';

describe('vixd calibrate --models, with SPX', () => {
  it("reports each model's fit to SPX, the gap between the markets, and each compromise", async () => {
    const folder = mkdtempSync(join(tmpdir(), 'vixd-spx-models-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const start = Date.parse('2025-06-03T15:00:00Z');
    const underlyings = ['VIX', 'SPX'];
    const market = new SimulatedMarket({
      seed: 1,
      regime: 'stressed',
      start,
      calendar,
      underlyings,
    });
    const file = join(folder, 'market.jsonl');
    writeFileSync(file, market.opening().map(formatEvent).join('\n'));

    const { stdout } = await runVixd(['calibrate', file, '--models']);
    expect(stdout).toMatch(/ 1 Bergomi +good +\d+\/\d+ +[\d.]+ +- /);
    expect(stdout).toMatch(/20 Bergomi, joint +good +\d+\/\d+ +[\d.]+ +\d\.\d\d /);
    expect(stdout).not.toContain('failed');
    expect(stdout).toMatch(/2025-07-16( +-?\d+\.\d\d){8} +within\n/);
    expect(stdout).toMatch(/2025-07-16( +-?\d+\.\d\d){13}\n/);
    expect(stdout).toContain("Calls on SPX's realised variance");
  });
});
