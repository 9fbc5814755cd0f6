import { productTable } from '@vixd/etp';
import { Calendar } from '@vixd/market';
import { runSlowCycle, type SlowInputs } from '@vixd/portfolio';
import { answerRequests } from '@vixd/service';
import { growingHistory } from './growing-history.ts';
import type { StressResult, StressSetup } from './stress-cycle.ts';

answerRequests<StressSetup, SlowInputs, StressResult>(({ desk, history, source }) => {
  const [calendar, products] = [new Calendar(desk.calendar), productTable(desk.etp)];
  const setup = { config: desk.risk, calendar, products };
  const newest = growingHistory(history, source, calendar);
  let told = history;
  return async (inputs) => {
    const current = await newest();
    const figures = runSlowCycle(inputs, { ...setup, history: current });
    const grown = current === told ? undefined : current;
    told = current;
    return { figures, grown };
  };
});
