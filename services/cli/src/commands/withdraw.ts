import { setTimeout as sleep } from 'node:timers/promises';
import { withDesk } from '@vixd/desk';
import { parseSymbol } from '@vixd/formats';
import {
  closeId,
  InputError,
  isIsoDate,
  isoTime,
  parseEvent,
  VX_FUTURE,
  withdrawalId,
  type Calendar,
  type Close,
  type Withdrawal,
} from '@vixd/market';
import { kafkaSettings, kafkaSink } from '@vixd/quote-log';
import { commonSettings, createContext, readSettings, type ServiceContext } from '@vixd/service';
import {
  cancelWithdrawal,
  openRedis,
  QuoteStore,
  requestWithdrawal,
  type StoreState,
} from '@vixd/store';
import type { Command } from 'commander';
import type { Redis } from 'ioredis';
import { daemonSettings } from '../daemon/private-password.ts';

interface WithdrawFlags {
  undo?: boolean;
  redis?: string;
  kafka?: string;
}

/** What the user named. `last` is NaN until a value is given. */
interface Target {
  withdrawal: Withdrawal;
  /** Such as `VXX's closing value of 2021-04-23`. */
  label: string;
}

const PATIENCE_MS = 15_000;
const POLL_MS = 200;

export function addWithdrawCommand(program: Command): void {
  program
    .command('withdraw')
    .description('withdraw a wrong settlement or closing value from a daemon, for good')
    .argument('<symbol>', 'a VX future such as VXK21 or VX:2021-05-19, or a product such as VXX')
    .argument('<date>', 'the day of the close, as YYYY-MM-DD')
    .argument('[value]', 'the wrong value. Without it, the command only says what the daemon holds')
    .option('--undo', 'take back an earlier withdrawal of this value')
    .option('--redis <url>', "the daemon's Redis (default: VIXD_REDIS_URL)")
    .option('--kafka <brokers>', 'send it to the quote topic, which needs no running daemon')
    .action(withdraw);
}

async function withdraw(
  symbol: string,
  date: string,
  value: string | undefined,
  flags: WithdrawFlags,
): Promise<void> {
  const { env } = process;
  const context = await withDesk(createContext(readSettings(commonSettings, env)));
  const target = targetOf({ symbol, date, value, undo: flags.undo }, context.calendar);
  const namesRedis = Boolean(flags.redis ?? env.VIXD_REDIS_URL);
  const usesKafka = Boolean(flags.kafka ?? (!namesRedis && env.VIXD_KAFKA_BROKERS));
  const produce = (withdrawal: Withdrawal): Promise<string> =>
    sendToKafka(context, flags.kafka, withdrawal);

  if (usesKafka && !namesRedis) {
    if (value === undefined) throw new InputError('Give the wrong value, or --redis to see it.');
    const topic = await produce(target.withdrawal);
    const request = flags.undo ? 'the undoing of the withdrawal' : 'the withdrawal';
    return say(
      `Sent ${request} of ${value} as ${target.label} to ${topic}. With --redis it is checked as well.`,
    );
  }
  const redis = await openRedis(await daemonSettings(flags.redis));
  try {
    await withdrawFrom(redis, target, (withdrawal) =>
      usesKafka ? produce(withdrawal) : requestWithdrawal(redis, withdrawal),
    );
  } finally {
    redis.disconnect();
  }
}

function targetOf(
  given: { symbol: string; date: string; value?: string; undo?: boolean },
  calendar: Calendar,
): Target {
  const { date, value, undo } = given;
  if (!isIsoDate(date)) throw new InputError(`The date must be YYYY-MM-DD, not "${given.date}".`);
  if (value !== undefined && !(Number(value) > 0)) {
    throw new InputError(`The value must be a number above zero, such as 32.86, not "${value}".`);
  }
  const { contract } = parseSymbol(given.symbol, date, calendar);
  if (contract?.kind !== 'future' && contract?.kind !== 'etp') {
    throw new InputError(
      `"${given.symbol}" is neither a future such as VXK21 nor a product such as VXX.`,
    );
  }
  const [close, label] =
    contract.kind === 'future'
      ? [
          { of: 'settlement', symbol: VX_FUTURE.symbol, expiry: contract.expiry },
          `the settlement of ${VX_FUTURE.symbol}:${contract.expiry} on ${date}`,
        ]
      : [{ of: 'nav', symbol: contract.symbol }, `${contract.symbol}'s closing value on ${date}`];
  const now = Date.now();
  const event = { ...close, ts: isoTime(now), kind: 'withdrawal', date, undo };
  const { quote, rejection } = parseEvent({ ...event, last: Number(value ?? 1) }, now);
  if (rejection) throw new InputError(`Nothing was withdrawn: ${rejection.detail}.`);
  return { withdrawal: { ...(quote as Withdrawal), last: Number(value) }, label };
}

async function sendToKafka(
  context: ServiceContext,
  kafkaBrokers: string | undefined,
  withdrawal: Withdrawal,
): Promise<string> {
  const settings = readSettings(kafkaSettings, process.env, { kafkaBrokers });
  const sink = await kafkaSink(context, settings, { patienceMs: PATIENCE_MS });
  await sink.send([withdrawal]).finally(() => sink.close());
  return settings.kafkaTopic;
}

/** Checks the request against the quote store, sends it, and waits until the store has taken it. */
async function withdrawFrom(
  redis: Redis,
  { withdrawal: asked, label }: Target,
  send: (withdrawal: Withdrawal) => Promise<unknown>,
): Promise<void> {
  const store = new QuoteStore(redis);
  const heldValue = async (): Promise<number | undefined> =>
    (await store.quoteIn<Close>(closeId(asked)))?.last;
  const holding = async (): Promise<string> =>
    `The daemon holds ${(await heldValue()) ?? 'nothing'} as ${label}.`;
  const { last, undo } = asked;
  if (Number.isNaN(last))
    throw new InputError(`${await holding()} To withdraw a value, name it after the date.`);

  const earlier = await store.quoteIn<Withdrawal>(withdrawalId(asked));
  const isWithdrawn = earlier !== undefined && !earlier.undo;
  if (isWithdrawn && !undo) return say(`${last} is withdrawn already. ${await holding()}`);
  if (undo && !isWithdrawn) throw new InputError(`${last} is not withdrawn. ${await holding()}`);
  if (!undo && (await heldValue()) !== last) {
    throw new InputError(`${await holding()} ${last} was not withdrawn.`);
  }

  // It must be newer than the one that it replaces, whichever clock dated that.
  const withdrawal = { ...asked, time: Math.max(asked.time, (earlier?.time ?? 0) + 1) };
  await send(withdrawal);
  const deadline = Date.now() + PATIENCE_MS;
  const isApplied = watchFor(withdrawal, store);
  while (!(await isApplied())) {
    if (Date.now() > deadline) {
      throw new Error(
        (await cancelWithdrawal(redis, withdrawal))
          ? 'No ingest process took the request, so nothing has changed. See vixd status.'
          : 'The request was sent, but ingest has yet to apply it. See vixd status.',
      );
    }
    await sleep(POLL_MS);
  }
  say(`${undo ? `${last} is no longer withdrawn` : `Withdrew ${last}`}. ${await holding()}`);
}

/** Gives a test of whether the withdrawal is stored, and the log has been read to its end since. */
function watchFor(withdrawal: Withdrawal, store: QuoteStore): () => Promise<boolean> {
  let goal: StoreState | undefined;
  return async () => {
    const held = await store.quoteIn(withdrawalId(withdrawal));
    const state = await store.state();
    if (!held || held.time < withdrawal.time || !state || state.mustReread) return false;
    goal ??= state;
    return [...goal.partitions].every(
      ([name, { end }]) => (state.partitions.get(name)?.offset ?? end) >= end,
    );
  };
}

function say(text: string): void {
  process.stdout.write(`${text}\n`);
}
