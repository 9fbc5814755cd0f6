import { curveHistoryAt, type JobInputs } from '@vixd/calibration';
import type { JobName } from '@vixd/store';
import type { Fit } from './fit-lanes.ts';
import type { LaneContext } from './lane-context.ts';

/**
 * What a job needs beside the published fit. Only the calibrator has the history's files, so it
 * estimates from them, once for each close, and a worker on any host gets the result.
 */
export function jobInputsOf(
  context: Pick<LaneContext, 'calendar' | 'pastSettlements'>,
): (name: JobName, fit: Fit) => JobInputs {
  let known: { day: string; inputs: JobInputs } | undefined;
  return (name, { provenance }) => {
    if (name !== 'slv-curve') return {};
    const marketTime = Date.parse(provenance.asOf);
    const day = context.calendar.closingDate(marketTime);
    if (known?.day !== day)
      known = { day, inputs: { history: curveHistoryAt(marketTime, context) } };
    return known.inputs;
  };
}
