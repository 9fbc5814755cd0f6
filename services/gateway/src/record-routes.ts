import { InputError } from '@vixd/market';
import {
  familyOf,
  isRecordName,
  USUAL_FAMILIES,
  type Published,
  type RecordName,
} from '@vixd/records';
import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import { acceptsGzip, compressed } from './compressed.ts';
import { csvFileName, csvLines, formatParameters, sendCsv, tableWanted } from './csv.ts';
import type { EventStreams } from './event-streams.ts';
import { refuse } from './guards.ts';
import type { RecordMirror } from './record-mirror.ts';

const MAX_INTERVAL_MS = 10_000;
const PACE_FAULT = 'pace is in bytes a second, from 1 up.';

export const nameList = (parameter: string): z.ZodType<string[] | undefined> =>
  z
    .union([z.string().transform((list) => list.split(',')), z.array(z.string())])
    .refine(
      (names) => names.every((name) => isRecordName(name) || isRecordName(`${name}:MEMBER`)),
      `${parameter} takes records, such as etp:VXX, and families, such as risk.`,
    )
    .optional();

const selection = z.object({
  names: nameList('names'),
  brief: nameList('brief'),
  whole: nameList('whole'),
  interval: z.coerce
    .number(`interval is in milliseconds, from 0 to ${MAX_INTERVAL_MS}.`)
    .min(0)
    .max(MAX_INTERVAL_MS)
    .default(0),
});

const streaming = selection.extend({
  fields: z
    .string('fields takes names of fields, with commas between.')
    .transform((list) => list.split(','))
    .optional(),
  pace: z.coerce.number(PACE_FAULT).min(1, PACE_FAULT).optional(),
  compress: z.literal('gzip', 'compress takes gzip.').optional(),
});

/** The rest of the path, since a book's name may hold a slash. */
interface Named {
  Params: { '*': string };
}

interface Sources {
  mirror: RecordMirror;
  streams: EventStreams;
  maxStreams: number;
}

export function addRecordRoutes(app: FastifyInstance, sources: Sources): void {
  const { mirror, streams, maxStreams } = sources;

  app.get('/v1/records', (request, reply) => {
    const { data, error } = selection.safeParse(request.query);
    if (error) return refuse(reply, 400, error.issues[0].message);
    const wants = wanting(data.names);
    return Object.fromEntries(
      mirror
        .names()
        .filter(wants)
        .map((name) => [name, mirror.get(name)]),
    );
  });

  app.get<Named>('/v1/records/*', ({ params: { '*': name }, query }, reply) => {
    const { data, error } = formatParameters.safeParse(query);
    if (error) return refuse(reply, 400, error.issues[0].message);
    let table;
    try {
      table = tableWanted(name, data);
    } catch (fault) {
      if (fault instanceof InputError) return refuse(reply, 400, fault.message);
      throw fault;
    }
    const names = table ? mirror.names().filter(wanting([name])) : [];
    if (table && names.length > 0) {
      const records = names.map((one) => [one, mirror.get(one)] as [string, Published]);
      return sendCsv(reply, csvFileName(name, table.name, records), csvLines(table, records));
    }
    const record = isRecordName(name) ? mirror.get(name) : undefined;
    if (record) return record;
    if (!mirror.isConnected) return refuse(reply, 503, 'The gateway cannot reach Redis.');
    return refuse(reply, 404, 'No such record is published. /v1/records has those that are.');
  });

  app.get<Named>('/v1/history/*', async ({ params: { '*': name } }, reply) => {
    if (!isRecordName(name)) return refuse(reply, 404, 'There is no such record.');
    return (await mirror.history(name)) ?? refuse(reply, 503, 'The gateway cannot reach Redis.');
  });

  app.get('/v1/events', { exposeHeadRoute: false }, (request, reply) => {
    const { data, error } = streaming.safeParse(request.query);
    if (error) return refuse(reply, 400, error.issues[0].message);
    if (streams.size >= maxStreams) return refuse(reply, 503, 'Too many event streams are open.');
    const isCompressed = data.compress && acceptsGzip(request.headers['accept-encoding']);
    if (isCompressed) reply.raw.setHeader('content-encoding', 'gzip');
    // The second header stops nginx and its like from holding events back.
    reply.raw.writeHead(200, { 'content-type': 'text/event-stream', 'x-accel-buffering': 'no' });
    const [brief, whole] = [wanting(data.brief ?? []), wanting(data.whole ?? [])];
    const { raw } = reply.hijack();
    streams.open(isCompressed ? compressed(raw) : raw, {
      wants: wanting(data.names ?? USUAL_FAMILIES),
      isBrief: (name) => brief(name) && !whole(name),
      fields: data.fields,
      pace: data.pace,
      intervalMs: data.interval,
    });
    return undefined;
  });
}

function wanting(names: string[] | undefined): (name: RecordName) => boolean {
  const wanted = new Set(names);
  return (name) => !names || wanted.has(name) || wanted.has(familyOf(name));
}
