import { productTable } from '@vixd/etp';
import { Calendar } from '@vixd/market';
import { runSlowCycle, type SlowFigures, type SlowInputs } from '@vixd/portfolio';
import { answerRequests } from '@vixd/service';
import { growingHistory } from './growing-history.ts';
import type { StressSetup } from './stress-cycle.ts';

answerRequests<StressSetup, SlowInputs, SlowFigures>(({ desk, history, source }) => {
  const [calendar, products] = [new Calendar(desk.calendar), productTable(desk.etp)];
  const setup = { config: desk.risk, calendar, products };
  const newest = growingHistory(history, source, calendar);
  return async (inputs) => runSlowCycle(inputs, { ...setup, history: await newest() });
});
