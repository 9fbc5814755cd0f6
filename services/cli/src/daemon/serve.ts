import { withDesk } from '@vixd/desk';
import {
  commonSettings,
  contextFor,
  createContext,
  healthRoutes,
  lowerProcessPriority,
  NICENESS,
  readSettings,
  serveHealth,
} from '@vixd/service';
import { Lifecycle, untilStopped } from './lifecycle.ts';
import { services, warnOfUnknownVariables, type ServiceName } from './services.ts';

/** These only read what the others publish, so they can wait while a tick goes through. */
const READERS: ServiceName[] = ['risk', 'gateway'];

/** Runs one service as its own process. */
export async function serve(name: ServiceName): Promise<void> {
  const context = contextFor(
    name,
    await withDesk(createContext(readSettings(commonSettings, process.env))),
  );
  const lifecycle = new Lifecycle(context.log);
  let isStarted = false;
  const problems = (): string[] => (isStarted ? lifecycle.problems() : ['Starting.']);
  const health = healthRoutes(context.metrics, problems);
  warnOfUnknownVariables(context.log);
  if (READERS.includes(name)) lowerProcessPriority(NICENESS.reader);

  await lifecycle.run(async () => {
    if (context.settings.healthPort !== undefined) {
      lifecycle.add('health', await serveHealth(context, health));
    }
    const service = lifecycle.add(name, await services[name].start(context, health));
    isStarted = true;
    context.log.info('Started');
    await (service.finished ?? untilStopped());
  });
}
