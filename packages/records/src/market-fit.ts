import type { Instant } from '@vixd/market';
import type { InputStanding, Verdict } from './envelope.ts';
import type { LocalVol } from './local-vol.ts';
import type { Smiles } from './smiles.ts';

/** One market's smiles, and the local volatility that gives them. */
export interface SurfaceFit {
  smiles: Smiles & InputStanding;
  localVol: LocalVol;
}

/** Both markets' fits to one snapshot: what the joint and comparison models calibrate to. */
export interface MarketFit {
  marketTime: Instant;
  VIX: SurfaceFit;
  /** Has no slices when there are no VXX options. */
  VXX: SurfaceFit;
  /** Fitted apart, so it has a time and a verdict of its own. Absent without SPX options. */
  SPX?: SurfaceFit & { smiles: Verdict; marketTime: Instant };
}
