import type { RecordSet } from '@vixd/records';
import { Lane, withoutCredentials, type RunningService, type ServiceContext } from '@vixd/service';
import { connectRedis } from '@vixd/store';
import { readNames, readValues } from '@vixd/subscriber';
import { missingForFairValues } from '../status/missing.ts';

const INTERVAL_MS = 3000;

/** Prints what the fair values lack, whenever that has changed and then held still. */
export function adviseOnFairValues(context: ServiceContext): RunningService {
  const redis = connectRedis(context);
  const flag = `--redis ${withoutCredentials(context.settings.redisUrl)}`;
  let [seen, printed] = ['', ''];
  const lane = new Lane({
    async run() {
      const names = (await readNames(redis)).filter((name) => name.startsWith('etp:'));
      const records = Object.fromEntries(await readValues(redis, names)) as RecordSet;
      const advice = missingForFairValues(records)
        .map((line) => (line.includes('vixd close ') ? `${line} ${flag}` : line))
        .join('\n');
      if (advice === seen && advice !== printed) {
        printed = advice;
        process.stdout.write(`${advice || 'Nothing more is needed for the fair values.'}\n\n`);
      }
      seen = advice;
    },
    onError: (err) => context.log.debug({ err }, 'Could not read the fair values'),
  });
  const timer = setInterval(() => lane.request(), INTERVAL_MS);
  return {
    problems: () => [],
    stop() {
      clearInterval(timer);
      redis.disconnect();
      return lane.stop();
    },
  };
}
