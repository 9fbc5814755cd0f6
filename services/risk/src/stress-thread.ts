import { productTable } from '@vixd/etp';
import { Calendar } from '@vixd/market';
import { runSlowCycle, type SlowFigures, type SlowInputs } from '@vixd/portfolio';
import { answerRequests } from '@vixd/service';
import type { StressSetup } from './stress-cycle.ts';

answerRequests<StressSetup, SlowInputs, SlowFigures>(({ desk, history }) => {
  const [calendar, products] = [new Calendar(desk.calendar), productTable(desk.etp)];
  const setup = { config: desk.risk, calendar, products, history };
  return (inputs) => runSlowCycle(inputs, setup);
});
