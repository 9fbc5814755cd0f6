import type { DeskContext } from '@vixd/desk';
import { isoTime } from '@vixd/market';
import { isBookFigure, isMarketFigure, marketLimits, newestRecord } from '@vixd/portfolio';
import {
  markStale,
  recordKey,
  verdictOf,
  type Alert,
  type LimitUse,
  type Provenance,
  type RecordSet,
  type Risk,
} from '@vixd/records';
import { Publisher } from '@vixd/store';
import type { RiskSettings } from '../settings.ts';
import { AlertLedger } from './ledger.ts';
import { Settling } from './settling.ts';
import { transitions, type Review } from './transitions.ts';
import { passOver } from './webhook-marks.ts';
import { Webhook, webhookMetrics } from './webhook.ts';

const RECENT_ALERTS = 50;
/** The archive keeps every publication, so a figure that only moves is not published at each tick. */
const FIGURES_INTERVAL_MS = 5000;

/**
 * Raises and clears alerts. Every risk process reviews its own books. The one that holds this lease
 * also reviews the limits on the market, and publishes the `alerts` record for all of them.
 */
export class AlertDesk {
  readonly ledger = new AlertLedger();
  readonly #context: DeskContext;
  readonly #publisher: Publisher;
  readonly #webhook: Webhook | undefined;
  readonly #startedAt: number;
  readonly #settling = new Settling();
  readonly #logged = new Set<string>();
  #waiting = new Set<string>();
  #provenance: Provenance = { asOf: isoTime(0), snapshot: '', origin: 'live' };
  #published: string | undefined;
  #publishedFigures = { values: '', at: 0 };
  #marketLimits: LimitUse[] = [];
  #market: Review['market'] = {};

  constructor(context: DeskContext, settings: RiskSettings, onAcquired: () => void) {
    this.#context = context;
    this.#startedAt = context.now();
    this.#publisher = new Publisher(context, 'alerts', { onAcquired });
    const { alertWebhook: url, alertWebhookFormat: format } = settings;
    const metrics = webhookMetrics(context.metrics);
    this.#webhook = url ? new Webhook(context, { url, format }, this.ledger, metrics) : undefined;
  }

  /** Whether a book's limits are waiting for its figures to settle. */
  get isWaiting(): boolean {
    return this.#waiting.size > 0;
  }

  /** Whether any alert was due. A book that this process `answersFor` but lacks has been closed. */
  reviewBooks(
    risks: readonly (Risk & Provenance)[],
    answersFor: (book: string) => boolean,
  ): boolean {
    const now = this.#context.now();
    this.#noteMarket(risks.at(0));
    const settled = risks.filter((risk) => this.#settling.isSettled(risk, now));
    const waiting = risks.filter((risk) => !settled.includes(risk));
    this.#waiting = new Set(waiting.map(({ book }) => book));
    return this.#review({
      uses: settled.flatMap((risk) => risk.limits),
      covers: ({ figure, subject }) =>
        isBookFigure(figure) && answersFor(subject) && !this.#waiting.has(subject),
    });
  }

  reviewMarket(records: RecordSet, others: readonly LimitUse[] = []): boolean {
    if (this.#publisher.lease.epoch === undefined) return false;
    const { calendar, desk } = this.#context;
    const { risk } = desk;
    this.#noteMarket(newestRecord(records) ?? records.status);
    const market = { records, calendar, staleSeconds: this.#staleSeconds(records) };
    const uses = [...marketLimits(market, risk, (key) => this.ledger.isBreached(key)), ...others];
    this.#marketLimits = uses.filter(({ figure }) => isMarketFigure(figure));
    // A product that has no record just now is unknown, and its limit has not gone.
    const isUnknown = ({ figure, subject }: Alert): boolean =>
      figure === 'premium' &&
      !records[`etp:${subject}`] &&
      risk.limits.some((limit) => limit.figure === 'premium' && limit.symbol === undefined);
    return this.#review({ uses, covers: (one) => !isBookFigure(one.figure) && !isUnknown(one) });
  }

  /** Publishes the record if the alerts, the lease, the market's state or limits, or the notes changed. */
  async publish(records: RecordSet, notes: string[]): Promise<void> {
    const { epoch, redis } = this.#publisher.lease;
    const source = newestRecord(records) ?? records.status;
    const own = verdictOf([], notes);
    const verdict = source?.status === 'stale' ? markStale(own, ...source.reasons) : own;
    const hasMarket = source !== undefined && Date.parse(source.asOf) > 0;
    const content = [
      epoch,
      this.ledger.revision,
      source?.origin,
      verdict.status,
      hasMarket,
      notes,
      this.#marketLimits.map(({ breached, unknown }) => [breached, unknown === undefined]),
    ].join();
    const figures = { values: JSON.stringify(this.#marketLimits), at: this.#context.now() };
    const haveMoved =
      figures.values !== this.#publishedFigures.values &&
      figures.at - this.#publishedFigures.at >= FIGURES_INTERVAL_MS;
    if (epoch === undefined || (content === this.#published && !haveMoved)) return;

    // Market time must not go back while the calibrator recovers, nor when this process takes over.
    const stored = JSON.parse(
      (await redis.get(recordKey('alerts'))) ?? 'null',
    ) as Provenance | null;
    const candidates = [source, stored, this.#provenance].filter((one) => !!one);
    const { asOf, snapshot, origin } = candidates
      .filter((one) => !hasMarket || one.origin === source.origin)
      .reduce((newest, one) => (Date.parse(one.asOf) > Date.parse(newest.asOf) ? one : newest));
    this.#provenance = { asOf, snapshot, origin };
    this.#published = content;
    this.#publishedFigures = figures;
    for (const note of notes.filter((one) => !this.#logged.has(one))) {
      this.#logged.add(note);
      this.#context.log.warn(note);
    }
    const alerts = {
      active: this.ledger.active(),
      recent: this.ledger.recent(RECENT_ALERTS),
      ...(this.#marketLimits.length > 0 && { marketLimits: this.#marketLimits }),
    };
    this.#publisher.publish({ alerts: { ...this.#provenance, ...verdict, ...alerts } });
  }

  async stop(): Promise<void> {
    await Promise.all([this.#publisher.stop(), this.#webhook?.stop()]);
  }

  #noteMarket(source: Provenance | undefined): void {
    if (!source || !(Date.parse(source.asOf) > 0)) return;
    this.#market = { asOf: source.asOf, origin: source.origin };
  }

  #review(review: Pick<Review, 'uses' | 'covers'>): boolean {
    const { log, now } = this.#context;
    const due = transitions(this.ledger, { ...review, now: now(), market: this.#market }).map(
      (alert) => this.ledger.add(alert),
    );
    for (const { state, message } of due) log[state === 'breached' ? 'warn' : 'info'](message);
    if (due.length > 0 && !this.#webhook) {
      passOver(this.#publisher.lease.redis, due).catch(() => undefined);
    }
    return due.length > 0;
  }

  /** With no quote yet, silence counts from start-up, which is too late to clear a breach by. */
  #staleSeconds({ status }: RecordSet): number | null {
    const lastQuote = status?.quotes.lastReceivedAt;
    if (!lastQuote && this.ledger.active().some(({ figure }) => figure === 'staleSeconds')) {
      return null;
    }
    const since = lastQuote ? Date.parse(lastQuote) : this.#startedAt;
    return Math.max(this.#context.now() - since, 0) / 1000;
  }
}
