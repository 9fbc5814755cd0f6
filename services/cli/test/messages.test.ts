import { paperDay, runVixd } from '@vixd/testing';
import { describe, expect, it } from 'vitest';

const day = paperDay('2011-07-05');

describe('a command that is misused', () => {
  it.each([
    [['up', '--port', 'abc'], '--port is "abc": must be a whole number from 0 to 65535'],
    [['up', '--speed', '5'], 'needs --replay FILE'],
    [['up', 'quotes.csv'], 'write vixd up --replay quotes.csv'],
    [['calibrate', day, '--paths', '0'], '--paths: must be a whole number from 1024 to 4000000'],
  ])('refuses %j in the words of its own flags', async (args, advice) => {
    const { code, stderr } = await runVixd(args);
    expect(code).toBe(2);
    expect(stderr).toContain(advice);
    expect(stderr).not.toContain('VIXD_');
  });

  it("gives the joint model's variance the values of its flags", async () => {
    const flags = [
      '--variance-speed',
      '4',
      '--variance-level',
      '2',
      '--variance-correlation',
      '-0.5',
    ];
    const { stdout } = await runVixd([
      'calibrate',
      day,
      '--slv',
      '--paths',
      '1024',
      '--json',
      ...flags,
    ]);
    expect(JSON.parse(stdout).slv.model.variance).toMatchObject({
      speed: 4,
      level: 2,
      correlation: -0.5,
    });
  });

  it('names each flag that has no effect, and still runs', async () => {
    const flags = ['--paths', '5000', '--rate', '0.01', '--seed', '1', '--seed', '2', '--search'];
    const { code, stderr } = await runVixd(['calibrate', day, ...flags]);
    expect(code).toBe(0);
    expect(stderr).toContain('--seed is repeated');
    for (const flag of ['--paths', '--rate', '--seed', '--search']) {
      expect(stderr).toContain(`${flag} has no effect`);
    }
  });
});

it('lists the services in the help of serve', async () => {
  const { stdout } = await runVixd(['serve', '--help']);
  for (const name of ['feed', 'ingest', 'calibrator', 'worker', 'risk', 'gateway']) {
    expect(stdout).toMatch(new RegExp(`^  ${name} +\\w`, 'm'));
  }
});

it('calls the quotes of a file a replay, and has nothing to warn of', async () => {
  const { stdout, stderr } = await runVixd(['calibrate', day, '--json']);
  expect(JSON.parse(stdout).curve.origin).toBe('replay');
  expect(stderr).toBe('');
});
