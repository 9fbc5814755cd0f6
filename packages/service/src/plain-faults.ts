import { listOf } from '@vixd/market';
import { z } from 'zod';

type Shape = z.core.JSONSchema.JSONSchema;
type Path = readonly PropertyKey[];

/** What is wrong with one part of something that a user wrote. */
export interface Fault {
  path: Path;
  /** Follows the part's name, as in `must be a number above 0`. */
  text: string;
  /** What was written there, if it is a single value and `text` says what to write instead. */
  given?: unknown;
}

export type Checked<Value> = { value: Value; faults?: undefined } | { faults: Fault[] };

/** Stands for the validator's own words, which speak of types and never of what a setting takes. */
const UNWORDED = '\0';

/** Checks a user's input. Where the schema has no message of its own, the fault says what it takes. */
export function checkInput<Schema extends z.ZodType>(
  schema: Schema,
  input: unknown,
): Checked<z.infer<Schema>> {
  const parsed = schema.safeParse(input, { error: () => UNWORDED });
  if (parsed.success) return { value: parsed.data };
  const root = z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' });
  const faults = parsed.error.issues.flatMap((issue) => faultsOf(issue, root, input));
  const keyOf = ({ path, text }: Fault): string => `${path.map(String).join()} ${text}`;
  return { faults: [...new Map(faults.map((fault) => [keyOf(fault), fault])).values()] };
}

/** `must be above 0, not "abc"`. */
export function describeFault({ text, given }: Fault): string {
  return given === undefined
    ? text
    : `${text}${/[:,]/.test(text) ? '; it is' : ', not'} ${shown(given)}`;
}

function faultsOf(issue: z.core.$ZodIssue, root: Shape, input: unknown): Fault[] {
  const { path, message } = issue;
  const found = path.reduce<unknown>(
    (part, key) => (part as Record<PropertyKey, unknown>)[key],
    input,
  );
  const given = typeof found === 'object' ? undefined : found;
  if (message !== UNWORDED) return [{ path, text: message, ...(/^m/.test(message) && { given }) }];

  const shapes = path.reduce(
    (outer, key) => outer.flatMap((one) => partOf(one, key)),
    branches(root),
  );
  if (issue.code === 'unrecognized_keys') {
    const known = [...new Set(shapes.flatMap(({ properties }) => Object.keys(properties ?? {})))];
    const text = `is not a known key. Here it can be ${listOf(known, 'or')}`;
    return issue.keys.map((key) => ({ path: [...path, key], text }));
  }
  if (issue.code === 'invalid_key') {
    const own = issue.issues.find((inner) => inner.message !== UNWORDED)?.message;
    return [{ path, text: own ? `as a key, ${own}` : 'is not a key that this section takes' }];
  }
  if (issue.code === 'invalid_union') {
    // The choice that the input has the form of says more than a list of them all.
    const likely = issue.errors.filter((inner) => inner.some((one) => !isMismatch(one)));
    if (likely.length === 1) {
      return likely[0].flatMap((one) =>
        faultsOf({ ...one, path: [...path, ...one.path] }, root, input),
      );
    }
  }
  const choices = shapes.flatMap(({ enum: options, const: only }) => options ?? only ?? []);
  const others = shapes.filter((shape) => shape.enum === undefined && shape.const === undefined);
  const takes = listOf(
    [...new Set([...choices.map(String), ...others.flatMap(whatItTakes)])],
    'or',
  );
  if (takes === '') return [{ path, text: 'cannot be understood', given }];
  return [{ path, text: `${found === undefined ? 'is missing. It ' : ''}must be ${takes}`, given }];
}

function isMismatch({ code, path }: z.core.$ZodIssue): boolean {
  return path.length === 0 && (code === 'invalid_type' || code === 'invalid_value');
}

function branches(shape: Shape['items']): Shape[] {
  if (typeof shape !== 'object' || Array.isArray(shape)) return [];
  return (shape.anyOf ?? shape.oneOf)?.flatMap(branches) ?? [shape];
}

function partOf(shape: Shape, key: PropertyKey): Shape[] {
  if (typeof key === 'number') return branches(shape.items);
  return branches(shape.properties?.[String(key)] ?? shape.additionalProperties);
}

function whatItTakes(shape: Shape): string[] {
  switch (shape.type) {
    case 'integer':
      return [`a whole number${range(shape)}`];
    case 'number':
      return [`a number${range(shape)}`];
    case 'boolean':
      return ['true or false'];
    case 'string':
      return [shape.format === 'date' ? 'a date as YYYY-MM-DD' : 'text'];
    case 'array': {
      const count = range({ minimum: shape.minItems, maximum: shape.maxItems }).replace(
        ' from',
        ' of',
      );
      return [`a list${count && `${count} items`}, as [a, b] or on lines that start with "- "`];
    }
    case 'object': {
      const keys = Object.keys(shape.properties ?? {});
      return [
        keys.length > 0
          ? `a section with keys among ${listOf(keys)}`
          : 'a section of keys and values',
      ];
    }
    default:
      return [];
  }
}

function range({ minimum, maximum, exclusiveMinimum, exclusiveMaximum }: Shape): string {
  const bound = (words: string, limit: unknown): string[] =>
    typeof limit === 'number' && Math.abs(limit) < Number.MAX_SAFE_INTEGER
      ? [`${words} ${limit}`]
      : [];
  const [least, most] = [bound('from', minimum), bound('to', maximum)];
  if (least.length + most.length === 2) return ` ${least[0]} ${most[0]}`;
  const bounds = [
    ...bound('above', exclusiveMinimum),
    ...bound('of at least', minimum),
    ...bound('below', exclusiveMaximum),
    ...bound(exclusiveMinimum === undefined ? 'of at most' : 'at most', maximum),
  ];
  return bounds.length > 0 ? ` ${bounds.join(' and ')}` : '';
}

function shown(value: unknown): string {
  return typeof value === 'string' ? JSON.stringify(value) : String(value);
}
