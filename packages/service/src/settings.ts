import { readFileSync } from 'node:fs';
import { DEFAULT_MAX_QUOTE_AGE_MS, InputError } from '@vixd/market';
import { z } from 'zod';
import { checkInput } from './plain-faults.ts';

export type Environment = Readonly<Record<string, string | undefined>>;

/** Parts for settings, which all arrive as text. */
export const setting = {
  positive: z.coerce.number().positive(),
  count: z.coerce.number().int().positive(),
  port: z.coerce.number().int().min(0).max(65_535),
  flag: z.union([z.boolean(), z.stringbool()], 'must be true or false'),
};

/** What every service shares. A field `fooBar` is read from `VIXD_FOO_BAR`. */
export const commonSettings = z.object({
  redisUrl: z
    .string()
    .refine(
      (url) =>
        /^rediss?\+sentinel:/.test(url) || z.url({ protocol: /^rediss?$/ }).safeParse(url).success,
      'must be a URL such as redis://127.0.0.1:6379, or redis+sentinel://HOST:PORT,HOST:PORT/NAME',
    )
    .default('redis://127.0.0.1:6379'),
  redisPassword: z.string().optional(),
  redisSentinelUsername: z.string().optional(),
  redisSentinelPassword: z.string().optional(),
  redisCaFile: z.string().optional(),
  redisCertFile: z.string().optional(),
  redisKeyFile: z.string().optional(),
  config: z.string().optional(),
  encoding: z.string().optional(),
  logLevel: z.enum(['debug', 'info', 'warn', 'error', 'silent']).default('info'),
  logFormat: z.enum(['auto', 'json', 'text']).default('auto'),
  rate: z.coerce
    .number('must be a fraction, such as 0.0525')
    .refine((rate) => Math.abs(rate) <= 0.25, 'must be a fraction (0.0525), never a percentage')
    .default(0),
  maxQuoteAgeSeconds: setting.positive.default(DEFAULT_MAX_QUOTE_AGE_MS / 1000),
  leaseSeconds: z.coerce.number().min(1).default(5),
  healthHost: z.string().default('127.0.0.1'),
  healthPort: setting.port.optional(),
});
export type Settings = z.infer<typeof commonSettings>;

const SECRET_NAME = /PASSWORD|TOKEN|SECRET|URL|WEBHOOK$/;

export function variableName(field: string): string {
  return `VIXD_${field.replace(/[A-Z]/g, '_$&').toUpperCase()}`;
}

/** The file that a setting names, if it names one. */
export function readSettingFile(field: string, path: string | undefined): Buffer | undefined {
  try {
    return path === undefined ? undefined : readFileSync(path);
  } catch {
    throw new InputError(`${variableName(field)} is "${path}", which cannot be read.`);
  }
}

/** The flags that are not simply their field's name. */
const SHORT_FLAGS: Record<string, string | undefined> = {
  redisUrl: 'redis',
  kafkaBrokers: 'kafka',
};

export function flagName(field: string): string {
  return `--${SHORT_FLAGS[field] ?? field.replace(/[A-Z]/g, '-$&').toLowerCase()}`;
}

/** Reads a schema's fields from the environment. `flags` win over it. An empty variable is unset. */
export function readSettings<Schema extends z.ZodObject>(
  schema: Schema,
  env: Environment,
  flags: Partial<Record<keyof z.infer<Schema>, unknown>> = {},
): z.infer<Schema> {
  const given: Record<string, unknown> = flags;
  const values = Object.fromEntries(
    Object.keys(schema.shape).map((field) => [
      field,
      given[field] ?? (env[variableName(field)]?.trim() || undefined),
    ]),
  );
  const checked = checkInput(schema, values);
  if (!checked.faults) return checked.value;

  const faults = checked.faults.map(({ path, text }) => {
    if (path.length === 0) return text;
    const field = String(path[0]);
    const name = variableName(field);
    const shown = SECRET_NAME.test(name) ? undefined : JSON.stringify(values[field]);
    const source = given[field] === undefined ? name : flagName(field);
    return `${source}${shown === undefined ? '' : ` is ${shown}`}: ${text}`;
  });
  throw new InputError(faults.join('\n'));
}

/** The `VIXD_*` variables that no schema reads, which are most likely misspelt. */
export function unknownVariables(schemas: z.ZodObject[], env: Environment): string[] {
  const known = new Set(schemas.flatMap((schema) => Object.keys(schema.shape).map(variableName)));
  return Object.keys(env).filter((name) => /^VIXD_(?!TEST_)/.test(name) && !known.has(name));
}
