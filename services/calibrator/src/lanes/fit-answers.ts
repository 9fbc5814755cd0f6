import { ChangedSmiles } from '@vixd/calibration';
import type { Snapshot } from '@vixd/market';
import type { Assessed, RecordName, SmileName, Smiles, Verdict } from '@vixd/records';
import { serializeBody, type SerializedBody } from '@vixd/store';
import { applyDelta, type SnapshotDelta } from './snapshot-delta.ts';

/** What a fit's thread is asked for: a whole fit, or one underlying's refit. */
export interface FitOrder<Request> {
  delta: SnapshotDelta;
  whole?: Request;
  /** Readers have been told that no record is current, so every smile is to be given again. */
  isAfterBreak?: boolean;
  refit?: string;
}

export type SerializedRecords = Record<string, Verdict & SerializedBody>;

/** The `smile` records that have changed, and the names of them all. */
export interface SerializedSmiles {
  smiles: SerializedRecords;
  smileNames: SmileName[];
}

/** A whole fit as it leaves its thread. */
export interface SerializedFit extends SerializedSmiles {
  records: SerializedRecords;
  fitMs: Record<string, number>;
}

interface Fitter<Request, Findings> {
  whole: (snapshot: Snapshot, request: Request) => Findings & { records: object };
  /** `request` is that of the last whole fit. */
  refit: (snapshot: Snapshot, symbol: string, request: Request) => Assessed<Smiles> | undefined;
}

/** A thread's side of a fit lane. It keeps the snapshot, and what readers know of each smile. */
export function fitAnswers<Request, Findings>(
  fitter: Fitter<Request, Findings>,
): (order: FitOrder<Request>) => (Findings & SerializedFit) | SerializedSmiles {
  const changed = new ChangedSmiles();
  let snapshot: Snapshot | undefined;
  let request: Request | undefined;

  return ({ delta, whole, isAfterBreak, refit = '' }) => {
    snapshot = applyDelta(snapshot, delta);
    const { marketTime } = snapshot;
    if (!whole) {
      const smiles = request && fitter.refit(snapshot, refit, request);
      const news = smiles ? changed.of(refit, smiles, marketTime) : {};
      return { smiles: serialize(news), smileNames: changed.names };
    }
    const fit = fitter.whole(snapshot, (request = whole));
    if (isAfterBreak) changed.forget();
    const fitMs: SerializedFit['fitMs'] = {};
    for (const [name, record] of Object.entries(fit.records) as [string, Partial<Smiles>][]) {
      if (record.fitMs !== undefined) fitMs[name] = record.fitMs;
    }
    const smiles = serialize(changed.ofAll(fit.records, marketTime));
    return { ...fit, records: serialize(fit.records), fitMs, smiles, smileNames: changed.names };
  };
}

function serialize(records: object): SerializedRecords {
  const entries = Object.entries(records) as [RecordName, Verdict][];
  return Object.fromEntries(entries.map(([name, record]) => [name, serializeBody(name, record)]));
}
