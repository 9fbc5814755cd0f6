import type { MarketFit, Provenance, Published, RecordName, SurfaceFit } from '@vixd/records';
import { readValues } from '@vixd/subscriber';
import type { Redis } from 'ioredis';

export interface NewestFit extends Provenance {
  fit: MarketFit;
  inputSeq: number;
}

const NAMES: RecordName[] = ['smiles:VIX', 'local-vol:VIX', 'smiles:VXX', 'local-vol:VXX'];
const NO_SURFACE: SurfaceFit = {
  smiles: { fitMs: 0, slices: [] },
  localVol: { spot: null, slabs: [] },
};

/** The published surfaces, read in one step. A VXX fit left from an earlier snapshot is not used. */
export async function readNewestFit(redis: Redis): Promise<NewestFit | undefined> {
  const records = await readValues(redis, NAMES);
  const lead = records.get('smiles:VIX');
  if (!lead || lead.status === 'unavailable') return undefined;
  const { asOf, snapshot, origin, seq } = lead;

  const surfaceOf = (market: string): SurfaceFit => {
    const smiles = records.get(`smiles:${market}`) as Published<'smiles:'> | undefined;
    const localVol = records.get(`local-vol:${market}`) as Published<'local-vol:'> | undefined;
    const isPaired = smiles?.snapshot === snapshot && localVol?.snapshot === snapshot;
    return isPaired ? { smiles, localVol } : NO_SURFACE;
  };
  const fit = { marketTime: Date.parse(asOf), VIX: surfaceOf('VIX'), VXX: surfaceOf('VXX') };
  return { fit, inputSeq: seq, asOf, snapshot, origin };
}

/** SPX is fitted at its own pace, so its records carry their own time. They are megabytes long. */
export async function readSpxFit(
  redis: Redis,
): Promise<(MarketFit['SPX'] & { smiles: Published<'smiles:'> }) | undefined> {
  const records = await readValues(redis, ['smiles:SPX', 'local-vol:SPX']);
  const smiles = records.get('smiles:SPX') as Published<'smiles:'> | undefined;
  const localVol = records.get('local-vol:SPX') as Published<'local-vol:'> | undefined;
  if (!smiles || localVol?.snapshot !== smiles.snapshot) return undefined;
  return { smiles, localVol, marketTime: Date.parse(smiles.asOf) };
}
