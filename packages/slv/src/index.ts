export { calibrateJoint } from './calibrate.ts';
export { calibrateCurve, type CurveOptions } from './curve/calibrate.ts';
export { estimateCurveHistory, type CurveHistory } from './curve/history.ts';
export type { JointOptions } from './fit-and-price.ts';
export { isJointProduct } from './coverage.ts';
export { jointSettingsSchema, type JointSettings } from './settings.ts';
export { simulateJoint, type JointPaths } from './simulate.ts';
export { calibrateWishart, type SlvWishart } from './wishart/calibrate.ts';
export { stillFits } from './still-fits.ts';
