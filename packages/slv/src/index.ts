export { rollSchedule, type RollPeriod } from './roll-schedule.ts';
export { jointSettingsSchema, type JointSettings } from './settings.ts';
