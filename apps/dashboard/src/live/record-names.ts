import { familyOf, isRecordName, type RecordName } from '@vixd/records';

/** What a desk calls each family of records, and one of its members, from the fastest to the slowest. */
const WORDS: Record<string, [family: string, member?: (name: string) => string]> = {
  source: ['Feeds', (name) => `Feed ${name}`],
  curve: ['Futures'],
  equity: ['S&P 500'],
  etp: ['Fair values', (name) => `${name} fair value`],
  smiles: ['Smiles', (name) => `${name} smile`],
  'local-vol': ['Local vols', (name) => `${name} local vol`],
  'relative-value': ['Against VXX', (name) => `${name} against VXX`],
  analytics: ['VVIX and skew'],
  context: ['Percentiles'],
  slv: ['Joint model'],
  'slv:curve': ['Curve model'],
  models: ['Comparison'],
  risk: ['Books', (name) => `Book ${name}`],
  alerts: ['Alerts'],
  status: ['Daemon'],
};

/** A family that has no words of its own comes last. */
export function placeOf(name: RecordName): number {
  return Object.keys(WORDS).indexOf(familyOf(name)) + 1 || Infinity;
}

export function familyTitle(family: string): string {
  return Object.hasOwn(WORDS, family) ? WORDS[family][0] : family;
}

export function memberOf(name: RecordName): string {
  return name.slice(familyOf(name).length + 1);
}

/** A reason that is passed on starts with the name of the record that gave it. */
export function withRecordTitle(reason: string): string {
  return reason.replace(/^\S+(?=: )/, (name) => (isRecordName(name) ? recordTitle(name) : name));
}

export function recordTitle(name: RecordName): string {
  const family = familyOf(name);
  if (!Object.hasOwn(WORDS, family)) return name;
  return WORDS[family][1]?.(memberOf(name)) ?? familyTitle(family);
}
