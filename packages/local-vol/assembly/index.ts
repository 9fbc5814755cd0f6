// One interval of the forward equation, its Jacobian, and the fit of its volatilities to quotes.
// src/kernel.ts describes the order of the calls.
export { addQuote, clearQuotes } from './band-loss';
export { callAt, calls, regrid, setCurve, strikes } from './call-curve';
export { fit } from './fit';
export { addStep, beginSteps, levels, march, vols } from './march';
export { setSmoothness } from './smoothness';
export { differentiate, tangentAt } from './tangents';
