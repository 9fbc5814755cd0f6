export { calibrateJoint, type JointOptions } from './calibrate.ts';
export { isJointProduct } from './coverage.ts';
export { jointSettingsSchema, type JointSettings } from './settings.ts';
export { simulateJoint, type JointPaths } from './simulate.ts';
export { stillFits } from './still-fits.ts';
