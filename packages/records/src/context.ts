import { z } from 'zod';
import { date, statusSchema } from './envelope.ts';

export const rankingSchema = z.object({
  percentile: z
    .number()
    .nullable()
    .describe('From 0 to 100: the share of these days that closed lower. A tie counts as half'),
  days: z.number().int().describe('How many past days had the figure'),
  from: date.nullable().describe('The first of them'),
  to: date.nullable().describe('The last of them'),
  low: z.number().nullable(),
  median: z.number().nullable(),
  high: z.number().nullable(),
});
export type Ranking = z.infer<typeof rankingSchema>;

export const measureSchema = z.enum([
  'level',
  'frontFuture',
  'secondFuture',
  'contango',
  'rollCost',
  'atmVol',
  'skew',
  'realisedVol',
  'impliedLessRealised',
]);
export type Measure = z.infer<typeof measureSchema>;

const subjectSchema = z.object({
  symbol: z.string().describe('An index, VX for the futures, or an underlying'),
  measure: measureSchema,
  maturityDays: z.number().int().nullable().describe('Of atmVol and skew'),
});
/** What a figure measures. */
export type Subject = z.infer<typeof subjectSchema>;

export const rankedFigureSchema = z.object({
  name: z.string().describe('As VIX:level, VX:contango or VXX:atmVol:30'),
  ...subjectSchema.shape,
  value: z.number().nullable().describe("Today's"),
  ...rankingSchema.shape,
  year: rankingSchema.describe('The same, among the last 365 days alone'),
  status: statusSchema.describe("Of this figure's percentile. A stale record overrides it"),
  reasons: z.array(z.string()),
});
export type RankedFigure = z.infer<typeof rankedFigureSchema>;

export const contextSchema = z.object({ figures: z.array(rankedFigureSchema) });
export type Context = z.infer<typeof contextSchema>;

export function figureName({ symbol, measure, maturityDays }: Subject): string {
  return `${symbol}:${measure}${maturityDays === null ? '' : `:${maturityDays}`}`;
}

/** How each measure is called and shown. */
export const MEASURES: Record<Measure, { words: string; isFraction: boolean }> = {
  level: { words: '', isFraction: false },
  frontFuture: { words: 'front future', isFraction: false },
  secondFuture: { words: 'second future', isFraction: false },
  contango: { words: 'contango', isFraction: true },
  rollCost: { words: 'roll cost', isFraction: true },
  atmVol: { words: 'ATM vol', isFraction: true },
  skew: { words: 'skew', isFraction: false },
  realisedVol: { words: 'realised vol', isFraction: true },
  impliedLessRealised: { words: 'implied less realised', isFraction: true },
};

/** VXX 30-day ATM vol */
export function describeSubject({ symbol, measure, maturityDays }: Subject): string {
  const maturity = maturityDays && `${maturityDays}-day`;
  return [symbol, maturity, MEASURES[measure].words].filter(Boolean).join(' ');
}

/** A whole percentile. Only a figure beyond every past day reads 0 or 100. */
export function roundedPercentile(percentile: number): number {
  const isInside = percentile > 0 && percentile < 100;
  return isInside ? Math.min(99, Math.max(1, Math.round(percentile))) : percentile;
}
