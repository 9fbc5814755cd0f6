// What the double-precision kernels share.
export { addScaled, dot, Doubles, Singles } from './doubles';
export { Pair } from './pair';
