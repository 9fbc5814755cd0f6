// The premium of early exercise. src/american/kernel.ts is the other side.
export { unitPremium } from './premium';
export { gaussNodes, gaussWeights, prepare } from './quadrature';
