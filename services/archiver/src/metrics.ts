import { Counter, Gauge, type Registry } from 'prom-client';
import type { Progress } from './recorder.ts';

/** Gives the function that takes each report into the metrics. */
export function archiverMetrics(registry: Registry): (progress: Progress) => void {
  const metric = (
    name: string,
    help: string,
  ): { name: string; help: string; registers: Registry[] } => ({
    name: `vixd_archive_${name}`,
    help,
    registers: [registry],
  });
  const stored = new Counter(metric('events_total', 'Quote events written to the archive'));
  const lost = new Counter(metric('lost_total', 'Events and records that the archive will lack'));
  const failures = new Counter(metric('write_failures_total', 'Writes that failed'));
  const lag = new Gauge(metric('lag_events', 'Events in Kafka that the archiver has yet to read'));
  const free = new Gauge(metric('free_bytes', "Free space on the archive's disk"));
  free.set(NaN);
  return ({ counts, freeBytes = NaN, lag: events }) => {
    stored.inc(counts.stored);
    lost.inc(counts.lost);
    failures.inc(counts.failures);
    lag.set(events);
    free.set(freeBytes);
  };
}
