export { compareWithIndex } from './compare.ts';
export { deriveSurface, type DerivedSurface } from './derived-surface.ts';
export { indexSmiles, type IndexSmiles, type LeveragedProduct } from './index-smiles.ts';
export { jumpAllowance } from './jump-allowance.ts';
export { isWellQuoted, quotesSuffice } from './quoted-expiries.ts';
export { SmileFitter } from './smile-fitter.ts';
