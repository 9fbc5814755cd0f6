import { setImmediate } from 'node:timers/promises';
import { calibrateSnapshot } from '@vixd/calibration';
import {
  historySettings,
  loadHistory,
  positionOptions,
  movesOf,
  type DeskContext,
} from '@vixd/desk';
import { productTable } from '@vixd/etp';
import { DayFollower, type Checkpoint } from '@vixd/portfolio';
import { Lane, type RunningService } from '@vixd/service';
import { AlertDesk } from './alerts/alert-desk.ts';
import { BookPublisher } from './book-publisher.ts';
import { handOver, pollRedis, revalueBooks, type RiskParts } from './cycles.ts';
import { DeskFiles } from './desk-files.ts';
import { Inputs } from './inputs.ts';
import { ModelRiskCycle } from './model-risk-cycle.ts';
import { riskMetrics } from './metrics.ts';
import { Books } from './positions/books.ts';
import { PositionFile } from './positions/position-file.ts';
import { PostedPositions } from './positions/posted-positions.ts';
import { Revaluer } from './revaluer.ts';
import { chosenBooks, type RiskSettings } from './settings.ts';
import { SharedInputs } from './shared-inputs.ts';
import { StressCycle } from './stress-cycle.ts';
import { TradingDay } from './trading-day.ts';

const POLL_INTERVAL_MS = 1000;
/** How soon a positions file that has changed is looked at again. */
const SECOND_LOOK_MS = 500;
const REVALUE_INTERVAL_MS = 100;

export interface RiskOptions extends RiskSettings {
  /** Of the files that this process replays. */
  checkpoints?: Checkpoint[];
}

/** Publishes `risk:BOOK` for each book on every new fit, and `alerts`. */
export async function startRisk(
  context: DeskContext,
  settings: RiskOptions,
): Promise<RunningService> {
  const { log } = context;
  const revaluing = new Lane({
    run: () => revalueBooks(parts),
    onError: (error) => log.error({ err: error }, 'Could not revalue the books'),
    intervalMs: REVALUE_INTERVAL_MS,
  });
  const polling = new Lane({
    run: async () => {
      await pollRedis(parts);
      if (parts.books.isChanging) secondLook.refresh();
    },
    onError: (error) => log.warn({ cause: (error as Error).message }, 'Could not poll Redis'),
  });
  const request = { revalue: () => revaluing.request(), poll: () => polling.request() };
  const parts = await assemble(context, settings, request);
  const secondLook = setTimeout(request.poll, SECOND_LOOK_MS).unref();
  const timer = setInterval(request.poll, POLL_INTERVAL_MS);

  const stop = async (): Promise<void> => {
    const { inputs, stress, alerts, publisher } = parts;
    clearInterval(timer);
    await Promise.all([
      revaluing.stop(),
      polling.stop(),
      stress.stop(),
      parts.modelRisk.stop(),
      parts.books.stop(),
    ]);
    inputs.close();
    await handOver(parts);
    await Promise.all([alerts.stop(), publisher.stop()]);
  };
  let stopping: Promise<void> | undefined;
  return { problems: () => parts.publisher.lease.problems(), stop: () => (stopping ??= stop()) };
}

async function assemble(
  context: DeskContext,
  settings: RiskOptions,
  request: RiskParts['request'],
): Promise<RiskParts> {
  const { calendar, desk } = context;
  const { positions, checkpoints, sampleBook, stressSeconds } = settings;
  // Files are read first: a bad one must stop the service before it opens any connection.
  const files = await PositionFile.openAll(new DeskFiles(context, settings), positions);
  const past = await loadHistory(context, settings);
  const history = past && movesOf(past, calendar);
  const setup = { ...context, pastSettlements: past?.closes };
  const follower = new DayFollower({
    calendar,
    history: past?.quotes,
    checkpoints,
    // Between two fits, the lease must get its turn to be renewed.
    calibrate: (snapshot) => setImmediate().then(() => calibrateSnapshot(snapshot, setup)),
  });

  const chosen = chosenBooks(settings);
  const role = chosen ? `risk:${chosen.join(',')}` : 'risk';
  const metrics = riskMetrics(context.metrics);
  const posted = new PostedPositions(context, positionOptions(context.desk));
  const books = new Books({ files, posted, chosen, showsSample: sampleBook, calendar });
  const day = new TradingDay(context, role, follower);
  const alerts = new AlertDesk(context, settings, request.poll);
  const stress = new StressCycle(context, {
    history,
    source: { settings: historySettings.parse(settings), stamp: past?.stamp ?? '' },
    intervalMs: 1000 * stressSeconds,
    onResult: (seconds) => {
      if (seconds !== undefined) metrics.cycleSeconds.observe({ cycle: 'slow' }, seconds);
      request.revalue();
    },
  });
  const modelRisk = new ModelRiskCycle(context, request.revalue);
  const sharedInputs = new SharedInputs(context, role);
  const shared = { config: desk.risk, calendar, books, day, stress, modelRisk, sharedInputs };
  return {
    ...shared,
    alerts,
    metrics,
    request,
    inputs: new Inputs(context, request.revalue),
    revaluer: new Revaluer({
      ...shared,
      products: productTable(desk.etp),
      ledger: alerts.ledger,
      onMemory: request.poll,
    }),
    publisher: new BookPublisher(context, {
      role,
      answersFor: (book) => books.answersFor(book),
      onAcquired: request.poll,
    }),
  };
}
