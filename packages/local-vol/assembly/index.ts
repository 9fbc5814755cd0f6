// One interval of the forward equation, its Jacobian, and the fit of its volatilities to quotes.
// src/kernel.ts describes the order of the calls.
export { addQuote, clearQuotes } from './band-loss';
export { callAt, calls, nodeCount, openingCallAt, regrid, setCurve, strikes } from './call-curve';
export { fit } from './fit';
export { impliedDeviations, smileStrikes, smileValues } from './implied-vols';
export { march, vols } from './march';
export { setRestraint } from './restraint';
export { setSmoothness, usualVols } from './smoothness';
export { addStep, beginSteps, levels } from './steps';
export { differentiate, tangentAt } from './tangents';
