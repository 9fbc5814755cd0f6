import { describe, expect, it } from 'vitest';
import { createLogger } from '../src/logger.ts';

function capture(format?: 'text') {
  const [lines, clock] = [[], { time: 0 }];
  const output = { write: (line) => lines.push(line) };
  return {
    lines,
    clock,
    log: createLogger({ level: 'info', now: () => clock.time, output, format }),
  };
}

describe('the log', () => {
  it('drops a flood of one message, keeps others, and says how many it dropped', () => {
    const { lines, log, clock } = capture();
    for (let line = 0; line < 1000; line++) log.child({ line }).warn('Refused an event');
    log.info('Something else');
    clock.time += 60_000;
    log.warn('Refused an event');
    expect(lines).toHaveLength(7);
    expect(JSON.parse(lines[5])).toMatchObject({ msg: 'Something else', droppedLines: 995 });
  });

  it('is a line that a person can read, as text, and still holds no secret', () => {
    const { lines, log } = capture('text');
    log.child({ service: 'feed' }).info({ quotes: 73, token: 'hunter2' }, 'Replaying files');
    log.warn('No answer from redis://me:hunter2@host');
    expect(lines[0]).toMatch(/^\[\d\d:\d\d:\d\d\] INFO: feed: Replaying files .*"quotes":73.*\n$/);
    expect(lines[1]).toMatch(/ WARN: No answer from redis:\/\/\*\*\*@host\n$/);
    expect(lines.join()).not.toContain('hunter2');
  });

  it('holds no secret', () => {
    const { lines, log } = capture();
    const err = Object.assign(new Error('WRONGPASS'), { command: { args: ['hunter2'] } });
    log.error({ err, settings: { token: 'hunter2' } }, 'No answer from redis://me:hunter2@host');
    expect(lines[0]).toContain('WRONGPASS');
    expect(lines[0]).not.toContain('hunter2');
  });
});
