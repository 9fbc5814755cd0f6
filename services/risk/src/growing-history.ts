import { historyStamp, readHistory, movesOf, type HistorySettings } from '@vixd/desk';
import type { Calendar } from '@vixd/market';
import type { History } from '@vixd/portfolio';

/** Where the history that the service started with came from, and how that stood. */
export interface HistorySource {
  settings: HistorySettings;
  stamp: string;
}

/** Gives the newest history. It is read again whenever an archive has gained a day or a close. */
export function growingHistory(
  first: History | undefined,
  { settings, stamp: firstStamp }: HistorySource,
  calendar: Calendar,
): () => Promise<History | undefined> {
  let [history, known] = [first, firstStamp];
  return async () => {
    const stamp = await historyStamp(settings);
    if (stamp === known) return history;
    // A file that has gone fails one cycle, which is logged. The next goes on with what there was.
    known = stamp;
    const past = await readHistory(settings, calendar);
    return (history = past && movesOf(past, calendar));
  };
}
