import type { z } from 'zod';
import { alertsSchema } from './alerts.ts';
import { analyticsSchema } from './analytics.ts';
import { curveSchema } from './curve.ts';
import type { Envelope } from './envelope.ts';
import { etpSchema } from './etp.ts';
import { localVolSchema } from './local-vol.ts';
import { modelsSchema } from './models.ts';
import { riskSchema } from './risk.ts';
import { slvSchema } from './slv.ts';
import { smilesSchema } from './smiles.ts';
import { daemonStatusSchema } from './status.ts';

/** Each family of records and the schema of its own fields. A name is `FAMILY` or `FAMILY:MEMBER`. */
export const bodySchemas = {
  curve: curveSchema,
  smiles: smilesSchema,
  'local-vol': localVolSchema,
  slv: slvSchema,
  etp: etpSchema,
  analytics: analyticsSchema,
  risk: riskSchema,
  alerts: alertsSchema,
  models: modelsSchema,
  status: daemonStatusSchema,
};

export type Family = keyof typeof bodySchemas;
type FamilyWithMembers = 'smiles' | 'local-vol' | 'etp' | 'risk';

export type RecordName = Exclude<Family, FamilyWithMembers> | `${FamilyWithMembers}:${string}`;

export type FamilyOf<Name extends RecordName> =
  Name extends `${infer Head extends Family}:${string}` ? Head : Extract<Name, Family>;

export type BodyOf<Name extends RecordName> = z.infer<(typeof bodySchemas)[FamilyOf<Name>]>;

/** A record as readers find it in Redis. */
export type Published<Name extends RecordName = RecordName> = Envelope & BodyOf<Name>;

const NAME = /^(?:curve|slv|analytics|alerts|models|status|(?:smiles|local-vol|etp|risk):.+)$/s;

export function isRecordName(name: string): name is RecordName {
  return NAME.test(name);
}

export function familyOf<Name extends RecordName>(name: Name): FamilyOf<Name> {
  return name.split(':', 1)[0] as FamilyOf<Name>;
}

/** Records by name, as `vixd calibrate --json` prints them. */
export type RecordSet = { [Name in RecordName]?: Published<Name> };
