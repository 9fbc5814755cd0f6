import { z } from 'zod';
import { time } from './envelope.ts';

const groupSchema = z.object({
  name: z.string().describe('Such as VIX options'),
  listed: z.number().int(),
  quoted: z.number().int().describe('How many have had a price on this connection'),
  neverQuoted: z.array(z.string()).describe("The vendor's names for the first few of the rest"),
});
export type SourceGroup = z.infer<typeof groupSchema>;

const supplySchema = z.object({
  symbol: z.string(),
  kind: z.enum(['index', 'future', 'etp', 'option']),
  delayed: z.boolean(),
  interrupted: z.boolean().describe('None of them has flowed since a connection ended'),
});
export type SourceSupply = z.infer<typeof supplySchema>;

/** One live source's own state, published by the feed that runs it. */
export const sourceSchema = z.object({
  name: z.string(),
  state: z
    .enum(['connecting', 'connected', 'retrying', 'refused'])
    .describe('A source that was refused does not try again'),
  since: time.describe('Wall time at which it entered that state'),
  reason: z.string().nullable().describe('Why the last connection ended, until another is made'),
  interrupted: z.boolean().describe('Whether any of its supplies is'),
  supplies: z.array(supplySchema).describe('What it has streamed to the quote store'),
  failures: z.number().int().describe('Connections that have failed since the feed started'),
  quotes: z.number().int().describe('Events sent since the feed started'),
  lastQuoteAt: time.nullable().describe('Wall time of the last'),
  vendorDelaySeconds: z.number().describe('The delay of its last quote; 0 if that was live'),
  groups: z.array(groupSchema).describe('Empty for a source that lists no contracts'),
  notices: z
    .array(z.string())
    .describe('What the user should know, such as a missing subscription'),
});
export type SourceState = z.infer<typeof sourceSchema>;
