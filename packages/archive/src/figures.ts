import { descriptorOf, type Published, type RecordName } from '@vixd/records';

/** In a path, an item of a list goes by the first of these fields that it has, or by its place. */
const LABELS = ['expiry', 'name', 'symbol'];

/** The paths of a family's headline figures. `*` stands for each item of a list. */
export function headlinesOf(name: RecordName): readonly string[] {
  const { history = [], headlines = [] } = descriptorOf(name);
  return [...history, ...headlines];
}

export function isHeadline(name: RecordName, figure: string): boolean {
  const steps = figure.split('.');
  return headlinesOf(name).some((path) => {
    const wanted = path.split('.');
    const fits = (step: string, at: number): boolean =>
      step === '*' ? !/^\d{1,3}$/.test(steps[at]) : step === steps[at];
    return wanted.length === steps.length && wanted.every(fits);
  });
}

/** The numbers at a path such as `points.*.forward`, each under its own path. Null is unknown. */
export function figuresAt(record: Published, path: string): [figure: string, number | null][] {
  // A book says which of its totals read 0 only for want of a figure.
  if ('unknown' in record && record.unknown?.includes(path)) return [[path, null]];
  return walk(record, path.split('.'), []);
}

function walk(value: unknown, steps: string[], passed: string[]): [string, number | null][] {
  if (value === null && !steps.includes('*')) return [[[...passed, ...steps].join('.'), null]];
  if (steps.length === 0) return typeof value === 'number' ? [[passed.join('.'), value]] : [];
  if (typeof value !== 'object' || value === null) return [];
  const [step, ...rest] = steps;
  if (!Array.isArray(value)) {
    const isOwn = Object.hasOwn(value, step);
    return isOwn ? walk((value as Record<string, unknown>)[step], rest, [...passed, step]) : [];
  }
  const items: unknown[] = value;
  if (step === '*')
    return items.flatMap((item, at) => walk(item, rest, [...passed, labelOf(item, at)]));
  const item = items.find((one, at) => isCalled(step, one, at)) ?? items[Number(step)];
  return walk(item, rest, [...passed, step]);
}

/** SPX and SPXW can share a date, so a slice also answers to `SPXW:2026-10-16`. */
function isCalled(step: string, item: unknown, place: number): boolean {
  const [label, { root }] = [labelOf(item, place), Object(item) as { root?: string }];
  return step === label || (root !== undefined && step === `${root}:${label}`);
}

function labelOf(item: unknown, place: number): string {
  const fields = Object(item) as Record<string, string | number | undefined>;
  const label = LABELS.map((field) => fields[field]).find((one) => one !== undefined);
  return String(label ?? place);
}

/** Every plain value in a record, under its path. An item whose label is taken goes by its place. */
export function fieldsOf(value: unknown, path: string[] = []): [path: string, value: unknown][] {
  if (typeof value !== 'object' || value === null) return [[path.join('.'), value]];
  const labels = Array.isArray(value) ? value.map(labelOf) : [];
  const isByLabel = new Set(labels).size === labels.length && !labels.join().includes('.');
  return Object.entries(value).flatMap(([key, item], at) =>
    fieldsOf(item, [...path, (isByLabel && labels[at]) || key]),
  );
}
