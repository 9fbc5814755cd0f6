import { readdirSync } from 'node:fs';
import { getPriority } from 'node:os';
import { Deployment, lacks, lacksCommand, startRedis } from '@vixd/testing';
import { describe, expect, it, onTestFinished } from 'vitest';

const isSkipped = lacks('Linux', process.platform === 'linux') || lacksCommand('redis-server');

describe.skipIf(isSkipped)('services on one machine', () => {
  it('give way to the ticks, with every one of their threads', async () => {
    const server = await startRedis();
    const services = new Deployment({ VIXD_REDIS_URL: server.url });
    onTestFinished(async () => {
      await services.stop();
      await server.stop();
    });
    await services.bringUp('calibrator', 'risk', 'gateway');

    const [calibrator, ...readers] = services.running().map(({ process }) => process.child.pid);
    expect(getPriority(calibrator)).toBe(getPriority());
    for (const pid of readers) {
      const nicenesses = readdirSync(`/proc/${pid}/task`).map((id) => getPriority(Number(id)));
      expect(Math.min(...nicenesses)).toBe(Math.min(getPriority() + 5, 19));
    }
  });
});
