import { InputError } from '@vixd/market';
import { z } from 'zod';
import { looseName, quoted } from '../cells/cell-text.ts';
import { readWrittenTime } from '../cells/dates.ts';
import { numberReadings } from '../cells/numbers.ts';

type Shape = z.core.JSONSchema.JSONSchema;

const BOOLEANS = new Map([
  ...['true', 'yes', 'on'].map((word) => [word, true] as const),
  ...['false', 'no', 'off'].map((word) => [word, false] as const),
]);

/**
 * Rewrites typed configuration in the spelling that its schema wants: the letter case of keys and
 * choices, numbers, dates and yes or no. What it cannot place stays, for the schema to refuse.
 */
export function respell(value: unknown, schema: z.ZodType, file: string): unknown {
  return conform(
    value,
    z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' }),
    `${file}: `,
  );
}

function conform(value: unknown, shape: Shape | boolean | undefined, path: string): unknown {
  if (typeof shape !== 'object') return value;
  const choices = shape.anyOf ?? shape.oneOf;
  if (choices) return choices.reduce((result, choice) => conform(result, choice, path), value);
  if (Array.isArray(value)) {
    const { items } = shape;
    return Array.isArray(items) ? value : value.map((item) => conform(item, items, path));
  }
  if (typeof value === 'object' && value !== null) return conformFields(value, shape, path);
  if (shape.format === 'date' && (typeof value === 'string' || typeof value === 'number')) {
    return conformDate(String(value), path);
  }
  return typeof value === 'string' ? conformText(value.trim(), shape, path) : value;
}

function conformFields(fields: object, shape: Shape, path: string): unknown {
  const names = Object.keys(shape.properties ?? {});
  const conformed = new Map<string, unknown>();
  for (const [written, value] of Object.entries(fields)) {
    const known = names.find((name) => looseName(name) === looseName(written));
    const key = known ?? String(conform(written, shape.propertyNames, path));
    if (conformed.has(key)) throw new InputError(`${path}${key} is given twice.`);
    const inner = shape.properties?.[key] ?? shape.additionalProperties;
    // A heading with nothing under it says nothing.
    if (known && value === null && !allowsNull(inner)) continue;
    conformed.set(key, conform(value, inner, `${path}${key}.`));
  }
  return Object.fromEntries(conformed);
}

function allowsNull(shape: Shape | boolean | undefined): boolean {
  return typeof shape === 'object' && (shape.anyOf ?? [shape]).some(({ type }) => type === 'null');
}

function conformText(text: string, shape: Shape, path: string): unknown {
  const choice = (shape.enum ?? [shape.const]).find(
    (option) => typeof option === 'string' && looseName(option) === looseName(text),
  );
  if (choice !== undefined) return choice;
  if (shape.type === 'boolean') return BOOLEANS.get(text.toLowerCase()) ?? text;
  if (shape.type === 'number' || shape.type === 'integer') {
    const { point, comma } = numberReadings(text);
    const isAmbiguous = text.includes(',') && point !== undefined && comma !== undefined;
    if (isAmbiguous) throw ambiguity(path, text, `${point} or ${comma}`);
    return point ?? comma ?? text;
  }
  const pattern = new RegExp(shape.pattern ?? '');
  return [text, text.toUpperCase(), text.toLowerCase()].find((form) => pattern.test(form)) ?? text;
}

function conformDate(text: string, path: string): string {
  const { mdy, dmy } = readWrittenTime(text)?.date ?? {};
  if (mdy && dmy && mdy !== dmy) throw ambiguity(path, text, `${mdy} or ${dmy}`);
  return mdy ?? dmy ?? text;
}

function ambiguity(path: string, text: string, meanings: string): InputError {
  const place = path.replace(/\.$/, '');
  return new InputError(
    `${place} has ${quoted(text)}, which could mean two things. Write ${meanings}.`,
  );
}
