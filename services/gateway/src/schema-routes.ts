import { envelopeSchema, FAMILIES, familyOf, historySchema, isRecordName } from '@vixd/records';
import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import { refuse } from './guards.ts';

export function addSchemaRoutes(app: FastifyInstance): void {
  const schemas = jsonSchemas();
  app.get('/v1/schemas', () => Object.fromEntries(schemas));
  app.get<{ Params: { '*': string } }>('/v1/schemas/*', ({ params: { '*': name } }, reply) => {
    const schema = schemas.get(isRecordName(name) ? familyOf(name) : name);
    if (!schema) return refuse(reply, 404, `The schemas are: ${[...schemas.keys()].join(', ')}.`);
    return reply.type('application/schema+json').send(JSON.stringify(schema));
  });
}

/** A JSON Schema for each family of records, and one for a history. */
function jsonSchemas(): Map<string, object> {
  const records = Object.entries(FAMILIES).map(
    ([family, { schema }]) => [family, envelopeSchema.extend(schema.shape)] as const,
  );
  return new Map(
    [...records, ['history', historySchema] as const].map(([title, schema]) => [
      title,
      // The input form leaves objects open, so a reader's validation survives added fields.
      { ...z.toJSONSchema(schema, { io: 'input' }), title },
    ]),
  );
}
