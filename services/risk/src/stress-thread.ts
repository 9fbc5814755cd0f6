import { Calendar } from '@vixd/market';
import { runSlowCycle, type SlowFigures, type SlowInputs } from '@vixd/portfolio';
import { answerRequests } from '@vixd/service';
import type { StressSetup } from './stress-cycle.ts';

answerRequests<StressSetup, SlowInputs, SlowFigures>(({ desk, history }) => {
  const setup = { config: desk.risk, calendar: new Calendar(desk.calendar), history };
  return (inputs) => runSlowCycle(inputs, setup);
});
