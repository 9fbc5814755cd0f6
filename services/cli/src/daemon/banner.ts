import { recordKey } from '@vixd/records';
import { withoutCredentials } from '@vixd/service';
import { printable } from '../output.ts';
import type { Plan } from './plan.ts';

/** What `vixd up` prints once it runs: what the quotes are, and where to look. */
export function banner(plan: Plan, addresses: { redisUrl: string; dashboardUrl: string }): string {
  const redisUrl = withoutCredentials(addresses.redisUrl);
  return [
    '',
    `vixd is running on ${printable(sourceOf(plan))}. Ctrl-C stops it.`,
    '',
    `  Dashboard  ${addresses.dashboardUrl}`,
    `  Redis      ${redisUrl}`,
    `  Subscribe  redis-cli -u ${redisUrl} subscribe ${recordKey('curve')} ${recordKey('etp:VXX')}`,
    '',
    '',
  ].join('\n');
}

function sourceOf({ feed, ingest }: Plan): string {
  if (!feed) return `quotes from Kafka at ${ingest.kafkaBrokers}, topic ${ingest.kafkaTopic}`;
  if (feed.replay) return `a replay of ${feed.replay.join(', ')}`;
  return `a SIMULATED ${feed.regime} market, not real quotes`;
}
