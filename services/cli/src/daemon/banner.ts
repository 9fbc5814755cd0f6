import { sourceNames } from '@vixd/feed';
import { listOf } from '@vixd/market';
import { recordKey } from '@vixd/records';
import { withoutCredentials } from '@vixd/service';
import { namesSentinels } from '@vixd/subscriber';
import { printable } from '../output.ts';
import type { Plan } from './plan.ts';

const CHAIN_PAGE = 'Download one by hand from https://www.cboe.com/delayed_quotes/vix/quote_table';

/** What `vixd up` prints once it runs: what the quotes are, and where to look. */
export function banner(plan: Plan, addresses: { redisUrl: string; dashboardUrl: string }): string {
  const redisUrl = withoutCredentials(addresses.redisUrl);
  const { passwordVariable } = plan;
  return [
    '',
    `vixd is running on ${printable(sourceOf(plan))}. Ctrl-C stops it.`,
    '',
    `  Dashboard  ${addresses.dashboardUrl}`,
    `  Redis      ${redisUrl}${passwordVariable ? ` (its password is ${passwordVariable})` : ''}`,
    `  Subscribe  ${subscribeCommand(redisUrl, passwordVariable)}`,
    ...(plan.archiver.archive ? [`  Archive    ${printable(plan.archiver.archive)}`] : []),
    ...(plan.feed?.replay
      ? [`  Steer      vixd replay pause|resume|seek TIME --redis ${redisUrl}`]
      : []),
    ...(plan.feed?.watch ? [`  Chains     ${CHAIN_PAGE}`] : []),
    '',
    '',
  ].join('\n');
}

function subscribeCommand(redisUrl: string, passwordVariable: string | undefined): string {
  // redis-cli cannot ask Sentinel for the primary.
  if (namesSentinels(redisUrl)) return `vixd watch --redis ${redisUrl}`;
  const login = passwordVariable ? `REDISCLI_AUTH=$${passwordVariable} ` : '';
  return `${login}redis-cli -u ${redisUrl} subscribe ${recordKey('curve')} ${recordKey('etp:VXX')}`;
}

function sourceOf({ feed, ingest }: Plan): string {
  if (!feed) return `quotes from Kafka at ${ingest.kafkaBrokers}, topic ${ingest.kafkaTopic}`;
  const live = sourceNames(feed).map((name) =>
    name === 'watch' ? `the files in ${listOf(feed.watch ?? [])}` : name,
  );
  if (live.length > 0) return listOf(live);
  if (feed.replay) return `a replay of ${feed.replay.join(', ')}`;
  return `a SIMULATED ${feed.regime} market, not real quotes`;
}
