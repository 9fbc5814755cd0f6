import type { z } from 'zod';
import { alertsSchema } from './alerts.ts';
import { analyticsSchema } from './analytics.ts';
import { contextSchema } from './context.ts';
import { curveSchema } from './curve.ts';
import type { Envelope } from './envelope.ts';
import { equitySchema } from './equity.ts';
import { etpSchema } from './etp.ts';
import { handoverSchema } from './handover.ts';
import { localVolSchema } from './local-vol.ts';
import { EMPTY_MODELS, modelsSchema } from './models.ts';
import { relativeValueSchema } from './relative-value.ts';
import { riskSchema } from './risk.ts';
import { EMPTY_SLV_CURVE, slvCurveSchema } from './slv-curve.ts';
import { EMPTY_SLV, slvSchema } from './slv.ts';
import { expirySmileSchema } from './smile.ts';
import { smilesSchema } from './smiles.ts';
import { sourceSchema } from './source.ts';
import { daemonStatusSchema } from './status.ts';

/** All that vixd needs to know to name, publish, recover, sample and describe a family of records. */
export interface FamilyDescriptor {
  /** Of the record's own fields. */
  schema: z.ZodObject;
  /** The service that publishes it, and that takes its stored values over after a break. */
  publisher: 'calibrator' | 'risk' | 'feed';
  /** The records of one group are written in one step. No group waits for another. */
  group: string;
  /** Whether its names are `FAMILY:MEMBER`. Otherwise the family's name is its one record's. */
  hasMembers?: true;
  /** It repeats other records, so a stream carries it only if asked, and the archive not at all. */
  onRequest?: true;
  /** The figures that the day's history samples. */
  history?: readonly string[];
  /** The further figures whose every change the archive keeps. `*` is each item of a list. */
  headlines?: readonly string[];
  /** The archive keeps every publication. Of other records it keeps samples. */
  keptInFull?: true;
  /** For the result of a queued job: its own fields when there is no result. */
  empty?: object;
}

export const FAMILIES = {
  curve: {
    schema: curveSchema,
    publisher: 'calibrator',
    group: 'tick',
    history: ['index'],
    headlines: ['points.*.forward'],
  },
  smiles: { schema: smilesSchema, publisher: 'calibrator', group: 'fit', hasMembers: true },
  smile: {
    schema: expirySmileSchema,
    publisher: 'calibrator',
    group: 'smile',
    hasMembers: true,
    onRequest: true,
  },
  'local-vol': { schema: localVolSchema, publisher: 'calibrator', group: 'fit', hasMembers: true },
  'relative-value': {
    schema: relativeValueSchema,
    publisher: 'calibrator',
    group: 'fit',
    hasMembers: true,
  },
  slv: { schema: slvSchema, publisher: 'calibrator', group: 'slv', empty: EMPTY_SLV },
  'slv:curve': {
    schema: slvCurveSchema,
    publisher: 'calibrator',
    group: 'slv:curve',
    empty: EMPTY_SLV_CURVE,
  },
  etp: {
    schema: etpSchema,
    publisher: 'calibrator',
    group: 'tick',
    hasMembers: true,
    history: ['fairValue', 'marketPrice'],
    headlines: ['premium', 'rollCost.annual'],
  },
  equity: {
    schema: equitySchema,
    publisher: 'calibrator',
    group: 'tick',
    headlines: ['index.price'],
  },
  analytics: {
    schema: analyticsSchema,
    publisher: 'calibrator',
    group: 'fit',
    history: ['vvix'],
    headlines: [
      'vix',
      'contango',
      'basis',
      'future30',
      'smiles.VIX.*.atmVol',
      'smiles.VXX.*.atmVol',
    ],
  },
  context: { schema: contextSchema, publisher: 'calibrator', group: 'context' },
  risk: {
    schema: riskSchema,
    publisher: 'risk',
    group: 'risk',
    hasMembers: true,
    headlines: ['value', 'profit.total', 'netDelta', 'gamma', 'vega', 'theta', 'valueAtRisk.loss'],
  },
  alerts: { schema: alertsSchema, publisher: 'risk', group: 'alerts', keptInFull: true },
  models: { schema: modelsSchema, publisher: 'calibrator', group: 'models', empty: EMPTY_MODELS },
  handover: {
    schema: handoverSchema,
    publisher: 'calibrator',
    group: 'fit',
    hasMembers: true,
    onRequest: true,
  },
  source: { schema: sourceSchema, publisher: 'feed', group: 'source', hasMembers: true },
  status: { schema: daemonStatusSchema, publisher: 'calibrator', group: 'status' },
} as const satisfies Record<string, FamilyDescriptor>;

export type Family = keyof typeof FAMILIES;

/** What a reader follows if it names nothing. */
export const USUAL_FAMILIES = (Object.keys(FAMILIES) as Family[]).filter(
  (family) => !('onRequest' in FAMILIES[family]),
);

type FamilyWith<Trait> = { [F in Family]: (typeof FAMILIES)[F] extends Trait ? F : never }[Family];
export type FamilyWithMembers = FamilyWith<{ hasMembers: true }>;

export type RecordName = Exclude<Family, FamilyWithMembers> | `${FamilyWithMembers}:${string}`;

export type FamilyOf<Name extends RecordName> = Name extends Family
  ? Name
  : Name extends `${infer Head extends Family}:${string}`
    ? Head
    : never;

export type BodyOf<Name extends RecordName> = z.infer<(typeof FAMILIES)[FamilyOf<Name>]['schema']>;

/** A record as readers find it in Redis. */
export type Published<Name extends RecordName = RecordName> = Envelope & BodyOf<Name>;

export function isRecordName(name: string): name is RecordName {
  const family = familyOf(name as RecordName) as string;
  if (!Object.hasOwn(FAMILIES, family)) return false;
  const { hasMembers }: FamilyDescriptor = FAMILIES[family as Family];
  return hasMembers ? name.length > family.length + 1 : name === family;
}

export function descriptorOf(name: RecordName): FamilyDescriptor {
  return FAMILIES[familyOf(name)];
}

/** `slv:curve` is a family of its own, so a reader of `slv` is never handed another model. */
export function familyOf<Name extends RecordName>(name: Name): FamilyOf<Name> {
  return (Object.hasOwn(FAMILIES, name) ? name : name.split(':', 1)[0]) as FamilyOf<Name>;
}

/** Records by name, as `vixd calibrate --json` prints them. */
export type RecordSet = { [Name in RecordName]?: Published<Name> };
