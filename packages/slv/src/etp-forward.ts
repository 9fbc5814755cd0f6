import { interpolate } from '@vixd/numerics';
import type { JointModel } from '@vixd/records';

/** VXX's forward: log-linear between the model's, flat after the last, and null if it has none. */
export function etpForwardAt(forwards: JointModel['noteForwards'], t: number): number | null {
  if (forwards.length === 0) return null;
  const times = forwards.map((point) => point.t);
  const logs = forwards.map((point) => Math.log(point.forward));
  return Math.exp(interpolate(times, logs, t));
}
