import { descriptorOf, statusSchema, type DaemonStatus, type RecordName } from '@vixd/records';
import type { Draft } from '@vixd/store';
import { Gauge, type Registry } from 'prom-client';

export interface MetricSources {
  isLeading: () => boolean;
  records: () => Map<RecordName, Draft>;
  status: () => DaemonStatus | undefined;
  lagSeconds: () => number | undefined;
  now: () => number;
}

type Sample = [labels: Record<string, string>, value: number];

/** Read at each scrape, so that they cost the lanes nothing. A standby reports only that it is one. */
export function registerMetrics(registry: Registry, sources: MetricSources): void {
  const startedAt = sources.now();
  const gauge = (name: string, help: string, labelNames: string[], read: () => Sample[]): void => {
    new Gauge({
      name,
      help,
      labelNames,
      registers: [registry],
      collect() {
        this.reset();
        if (sources.isLeading()) for (const [labels, value] of read()) this.set(labels, value);
      },
    });
  };
  const ofStatus = (read: (status: DaemonStatus) => Sample[]) => (): Sample[] => {
    const status = sources.status();
    return status ? read(status) : [];
  };

  gauge('vixd_calibrator_leading', 'Whether this calibrator holds the lease', [], () => [[{}, 1]]);
  gauge('vixd_record_status', "1 for each record's present status", ['record', 'status'], () =>
    [...sources.records()]
      .filter(([name]) => !descriptorOf(name).onRequest)
      .flatMap(([record, draft]) =>
        statusSchema.options.map((status): Sample => [
          { record, status },
          +(draft.status === status),
        ]),
      ),
  );
  gauge(
    'vixd_fit_seconds',
    'How long the last fit took',
    ['record'],
    ofStatus(({ fitMs }) => Object.entries(fitMs).map(([record, ms]) => [{ record }, ms / 1000])),
  );
  gauge(
    'vixd_jobs',
    'Calibration jobs',
    ['state'],
    ofStatus(({ jobs }) => [
      [{ state: 'waiting' }, jobs.waiting],
      [{ state: 'active' }, jobs.active],
    ]),
  );
  gauge(
    'vixd_feed_lag_seconds',
    "How far a live feed is behind the wall clock, beyond its vendor's declared delay",
    [],
    () => [[{}, sources.lagSeconds() ?? 0]],
  );
  gauge(
    'vixd_workers',
    'Connected workers',
    [],
    ofStatus(({ jobs }) => [[{}, jobs.workers]]),
  );
  gauge(
    'vixd_feed_silence_seconds',
    'Time since a quote was last accepted, or with none yet, since the calibrator started',
    [],
    ofStatus(({ quotes: { lastReceivedAt } }) => {
      const since = lastReceivedAt === null ? startedAt : Date.parse(lastReceivedAt);
      return [[{}, (sources.now() - since) / 1000]];
    }),
  );
}
