import { setTimeout as sleep } from 'node:timers/promises';
import { withDesk, type DeskContext } from '@vixd/desk';
import { productTable } from '@vixd/etp';
import { leaveClose, takeBackClose } from '@vixd/feed';
import { parseSymbol } from '@vixd/formats';
import {
  closeId,
  InputError,
  isIsoDate,
  isoTime,
  MINI_FUTURE,
  parseEvent,
  VX_FUTURE,
  withdrawalId,
  type Close,
  type Withdrawal,
} from '@vixd/market';
import { kafkaSettings, kafkaSink } from '@vixd/quote-log';
import { commonSettings, createContext, readSettings } from '@vixd/service';
import { openRedis, QuoteStore } from '@vixd/store';
import type { Command } from 'commander';
import type { Redis } from 'ioredis';
import { daemonSettings } from '../daemon/private-password.ts';

interface CloseFlags {
  shares?: string;
  redis?: string;
  kafka?: string;
}

const VX_FUTURES: string[] = [VX_FUTURE.symbol, MINI_FUTURE.symbol];
const PATIENCE_MS = 15_000;
const POLL_MS = 200;

export function addCloseCommand(program: Command): void {
  program
    .command('close')
    .description('send one closing value or settlement to a daemon, by hand')
    .argument('<symbol>', 'a product such as VXX, or a VX future such as VXK21 or VX:2021-05-19')
    .argument('<date>', 'the day of the close, as YYYY-MM-DD')
    .argument('<value>', "the product's closing indicative value, or the future's settlement price")
    .option('--shares <n>', "the product's shares outstanding")
    .option('--redis <url>', "the daemon's Redis (default: VIXD_REDIS_URL)")
    .option('--kafka <brokers>', 'send it to the quote topic, which needs no running daemon')
    .action(sendClose);
}

async function sendClose(
  symbol: string,
  date: string,
  value: string,
  flags: CloseFlags,
): Promise<void> {
  const { env } = process;
  const context = await withDesk(createContext(readSettings(commonSettings, env)));
  const close = closeOf({ symbol, date, value, shares: flags.shares }, context);
  const what =
    close.kind === 'nav'
      ? `${close.symbol}'s closing value`
      : `the settlement of ${close.symbol}:${close.expiry}`;
  const label = `${close.last} as ${what} on ${date}`;

  if (flags.kafka ?? (!flags.redis && env.VIXD_KAFKA_BROKERS)) {
    if (flags.redis) throw new InputError('Give --kafka or --redis, not both.');
    const settings = readSettings(kafkaSettings, env, { kafkaBrokers: flags.kafka });
    const sink = await kafkaSink(context, settings, { patienceMs: PATIENCE_MS });
    await sink.send([close]).finally(() => sink.close());
    process.stdout.write(`Sent ${label} to ${settings.kafkaTopic}.\n`);
    return;
  }
  const redis = await openRedis(await daemonSettings(flags.redis));
  const before = await deliver(redis, close).finally(() => redis.disconnect());
  const replaced = before && before.last !== close.last ? `, in place of ${before.last}` : '';
  process.stdout.write(`The daemon holds ${label}${replaced}.\n`);
}

/** It is dated now, so that it wins over whatever a source has sent for that close. */
function closeOf(
  given: { symbol: string; date: string; value: string; shares?: string },
  { calendar, desk, now }: DeskContext,
): Close {
  const { date } = given;
  if (!isIsoDate(date)) throw new InputError(`The date must be YYYY-MM-DD, not "${given.date}".`);
  if (!calendar.isTradingDay(date)) {
    const previous = calendar.previousTradingDay(date);
    throw new InputError(`${date} was no trading day. The close before it was on ${previous}.`);
  }
  const { contract } = parseSymbol(given.symbol, date, calendar);
  const isFuture = contract?.kind === 'future' && VX_FUTURES.includes(contract.symbol);
  if (!isFuture && !(contract?.kind === 'etp' && productTable(desk.etp).has(contract.symbol))) {
    throw new InputError(
      `"${given.symbol}" is neither a VX future such as VXK21 nor a known product such as VXX.`,
    );
  }
  if (calendar.closeTime(date) > now() && !(isFuture && contract.expiry === date)) {
    throw new InputError(`The market has yet to close on ${date}.`);
  }
  if (isFuture && contract.expiry < date) {
    throw new InputError(`${given.symbol} had expired by then, on ${contract.expiry}.`);
  }
  if (isFuture && given.shares) throw new InputError('--shares is for a product, not a future.');
  const terms = isFuture
    ? { kind: 'settlement', symbol: VX_FUTURE.symbol, expiry: contract.expiry }
    : { kind: 'nav', symbol: contract.symbol };
  const last = amountOf(given.value, 'The value', '32.86');
  const sharesOutstanding = given.shares && amountOf(given.shares, '--shares', '15267350');
  const event = { ...terms, ts: isoTime(now()), date, last, sharesOutstanding };
  const { quote, rejection } = parseEvent(event, now());
  if (rejection) throw new InputError(`Nothing was sent: ${rejection.detail}.`);
  return quote as Close;
}

function amountOf(text: string, name: string, example: string): number {
  const amount = /^\$?\d*\.?\d+$/.test(text.trim()) ? Number(text.replace('$', '')) : 0;
  if (amount > 0) return amount;
  throw new InputError(`${name} must be a number above zero, such as ${example}, not "${text}".`);
}

/** Leaves the close for a feed, and waits until the quote store has it. Gives what it replaced. */
async function deliver(redis: Redis, close: Close): Promise<Close | undefined> {
  const store = new QuoteStore(redis);
  const withdrawal = await store.quoteIn<Withdrawal>(withdrawalId(close));
  if (withdrawal && !withdrawal.undo) {
    throw new InputError(`${close.last} was withdrawn. To restore it, use vixd withdraw --undo.`);
  }
  const before = await store.quoteIn<Close>(closeId(close));
  await leaveClose(redis, close);
  for (const deadline = Date.now() + PATIENCE_MS; Date.now() < deadline; await sleep(POLL_MS)) {
    if ((await store.quoteIn(closeId(close)))?.time === close.time) return before;
  }
  throw new Error(
    (await takeBackClose(redis, close))
      ? 'No live source or replay is running to take it, so nothing has changed. If the daemon reads Kafka, give --kafka.'
      : 'It was sent, but the quote store has not taken it. See vixd status.',
  );
}
