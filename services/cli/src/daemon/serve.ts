import {
  commonSettings,
  contextFor,
  createContext,
  healthRoutes,
  readSettings,
  serveHealth,
} from '@vixd/runtime';
import { Lifecycle, untilStopped } from './lifecycle.ts';
import { services, warnOfUnknownVariables, type ServiceName } from './services.ts';

/** Runs one service as its own process. */
export async function serve(name: ServiceName): Promise<void> {
  const context = contextFor(name, await createContext(readSettings(commonSettings, process.env)));
  const lifecycle = new Lifecycle(context.log);
  let isStarted = false;
  const problems = (): string[] => (isStarted ? lifecycle.problems() : ['Starting.']);
  const health = healthRoutes(context.metrics, problems);
  warnOfUnknownVariables(context.log);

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
