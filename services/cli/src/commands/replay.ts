import { randomBytes } from 'node:crypto';
import { InputError } from '@vixd/market';
import { REPLAY_CHANNELS } from '@vixd/records';
import { openRedis } from '@vixd/store';
import { Argument, type Command } from 'commander';
import { daemonSettings } from '../daemon/private-password.ts';
import type { ReplayReply, ReplayRequest } from '../daemon/replay.ts';
import { addOutputOptions, printResult, type OutputFlags } from '../output.ts';
import { marketClock } from '../reports/history.ts';

const ACTIONS: ReplayRequest['action'][] = ['status', 'pause', 'resume', 'seek'];
const CHECK_MS = 1000;
const PATIENCE_MS = 600_000;

export function addReplayCommand(program: Command): void {
  const command = program
    .command('replay')
    .description('pause, resume or move the replay of a running "vixd up --replay"')
    .addArgument(new Argument('[action]', 'what to do').choices(ACTIONS).default('status'))
    .argument('[time]', 'for seek: a market time, as 10:30 or "2026-09-10 10:30"')
    .option('--redis <url>', "the daemon's Redis (default: VIXD_REDIS_URL)");
  addOutputOptions(command).action(steer);
}

async function steer(
  action: ReplayRequest['action'],
  time: string | undefined,
  flags: OutputFlags & { redis?: string },
): Promise<void> {
  if (action === 'seek' && !time) throw new InputError('seek needs a time, such as 10:30.');
  if (action !== 'seek' && time) throw new InputError(`${action} has no use for "${time}".`);
  const request = { id: randomBytes(6).toString('hex'), action, time };
  const { id, refusal, ...reply } = await ask(request, flags.redis);
  if (refusal) throw new InputError(refusal);
  const place = reply.time ? `${marketClock(Date.parse(reply.time))} New York` : 'its start';
  printResult(flags, {
    json: reply,
    rows: () => [reply],
    report: () => [
      `The replay ${reply.state === 'ended' ? 'has' : 'is'} ${reply.state}, at ${place}.`,
    ],
  });
}

async function ask(request: ReplayRequest, url: string | undefined): Promise<ReplayReply> {
  const settings = await daemonSettings(url);
  const [sender, listener] = [await openRedis(settings), await openRedis(settings)];
  const timers: NodeJS.Timeout[] = [];
  try {
    const replied = new Promise<ReplayReply>((resolve, reject) => {
      const giveUp = (): void => reject(new Error('The replay did not answer.'));
      listener.on('message', (_: string, text: string) => {
        if (text.includes(request.id)) resolve(JSON.parse(text) as ReplayReply);
      });
      timers.push(
        setTimeout(giveUp, PATIENCE_MS),
        setInterval(() => listener.status === 'ready' || giveUp(), CHECK_MS),
      );
    });
    await listener.subscribe(REPLAY_CHANNELS.replies);
    if ((await sender.publish(REPLAY_CHANNELS.requests, JSON.stringify(request))) === 0) {
      throw new InputError('No "vixd up --replay" is running on that Redis.');
    }
    return await replied;
  } finally {
    for (const timer of timers) clearTimeout(timer);
    sender.disconnect();
    listener.disconnect();
  }
}
