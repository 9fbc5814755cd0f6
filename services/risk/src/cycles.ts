import { setTimeout as sleep } from 'node:timers/promises';
import type { Calendar } from '@vixd/market';
import {
  describeUnmatched,
  limitFamilies,
  MARKET_FAMILIES,
  newestRecord,
  unmatchedLimits,
  type RiskConfig,
} from '@vixd/portfolio';
import type { Family, RecordSet } from '@vixd/records';
import type { AlertDesk } from './alerts/alert-desk.ts';
import { archiveLimits } from './alerts/archive-limits.ts';
import type { BookPublisher } from './book-publisher.ts';
import type { Inputs } from './inputs.ts';
import type { RiskMetrics } from './metrics.ts';
import type { ModelRiskCycle } from './model-risk-cycle.ts';
import type { Books } from './positions/books.ts';
import type { Revaluer } from './revaluer.ts';
import { readRevisions } from './revisions.ts';
import type { SharedInputs } from './shared-inputs.ts';
import type { StressCycle } from './stress-cycle.ts';
import type { TradingDay } from './trading-day.ts';

export interface RiskParts {
  config: RiskConfig;
  calendar: Calendar;
  books: Books;
  day: TradingDay;
  inputs: Inputs;
  stress: StressCycle;
  modelRisk: ModelRiskCycle;
  revaluer: Revaluer;
  sharedInputs: SharedInputs;
  alerts: AlertDesk;
  publisher: BookPublisher;
  metrics: RiskMetrics;
  request: { revalue: () => void; poll: () => void };
}

/** A large book's record takes long to write and to read, so it is published less often. */
const REST_MS_PER_POSITION = 0.05;

/** Values every book in the newest market, publishes them, and reviews their limits. */
export async function revalueBooks(parts: RiskParts): Promise<void> {
  const { books, inputs, revaluer, alerts, publisher, metrics, request } = parts;
  if (!publisher.isActive || (books.exist && !inputs.isCurrent)) return;
  const stopTimer = metrics.cycleSeconds.startTimer({ cycle: 'fast' });
  const risks = books.exist ? await revaluer.revalue(inputs.records()) : [];
  if (!risks || !publisher.isActive) return;
  stopTimer();
  metrics.unpriced.reset();
  for (const { book, unpriced } of risks) metrics.unpriced.set({ book }, unpriced);
  if (alerts.reviewBooks(risks, (book) => books.answersFor(book))) request.poll();
  await publisher.publish(risks);
  await sleep(REST_MS_PER_POSITION * risks.reduce((sum, risk) => sum + risk.positions.length, 0));
}

/** Keeps positions, memory and alerts level with Redis. A process that stands by does this too. */
export async function pollRedis(parts: RiskParts): Promise<void> {
  const { books, day, inputs, stress, alerts, publisher, metrics, request } = parts;
  const { redis, epoch } = publisher.lease;
  if (redis.status !== 'ready') return;
  const { sharedInputs } = parts;
  const revisions = await readRevisions(redis, [...day.keys, ...sharedInputs.keys]);
  const [hasChanged] = await Promise.all([
    books.poll(redis, revisions.positions),
    day.sync(redis, revisions.mirrored),
    alerts.ledger.sync(redis, revisions.alerts),
  ]);
  const isRecovering = epoch !== undefined && !publisher.isActive;
  if (isRecovering) {
    sharedInputs.forget();
    await publisher.recover(epoch);
  }
  inputs.follow(neededFamilies(parts));
  if (hasChanged || isRecovering || alerts.isWaiting) request.revalue();
  if (publisher.isActive) stress.tick();
  await sharedInputs.sync(publisher.lease, revisions.mirrored.slice(day.keys.length));

  metrics.activeAlerts.set(alerts.ledger.active().length);
  const disk = await archiveLimits(redis);
  if (!inputs.isCurrent) return;
  const records = inputs.records();
  if (alerts.reviewMarket(records, disk)) request.poll();
  else await alerts.publish(records, unmatchedIn(parts, records));
}

/** Stores what the next process must know, if Redis is there to take it. */
export async function handOver({ day, alerts, publisher }: RiskParts): Promise<void> {
  const { redis } = publisher.lease;
  day.saveClosing();
  const revisions = await readRevisions(redis, day.keys).catch(() => undefined);
  if (!revisions) return;
  await Promise.allSettled([
    day.sync(redis, revisions.mirrored),
    alerts.ledger.sync(redis, revisions.alerts),
  ]);
}

/** Nothing is said until there is a market, since its date and its products decide what matches. */
function unmatchedIn({ config, calendar, books }: RiskParts, records: RecordSet): string[] {
  const time = Date.parse((newestRecord(records) ?? records.status)?.asOf ?? '');
  if (!(time > 0)) return [];
  const tradeDate = calendar.tradeDate(time);
  const subjects = { books: books.listed(tradeDate), records, calendar, tradeDate };
  return unmatchedLimits(config.limits, subjects).map(describeUnmatched);
}

function neededFamilies({ config, books, modelRisk }: RiskParts): Family[] {
  const ofBooks = books.exist ? [...modelRisk.families, ...MARKET_FAMILIES] : [];
  return [...new Set<Family>(['status', ...ofBooks, ...limitFamilies(config)])];
}
