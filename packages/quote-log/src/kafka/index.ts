// kafkajs has had no release since 2023, so nothing outside this folder knows of it.
import type { ServiceContext } from '@vixd/service';
import type { QuoteSink, QuoteSource } from '../transport.ts';
import type { KafkaSettings } from './settings.ts';
import type { SinkOptions } from './sink.ts';

export * from './settings.ts';

/** Produces quote events, keyed by instrument. It connects, and creates the topic, when first used. */
export async function kafkaSink(
  context: ServiceContext,
  settings: KafkaSettings,
  options: SinkOptions = {},
): Promise<QuoteSink> {
  const { KafkaSink } = await import('./sink.ts');
  return new KafkaSink(context, settings, options);
}

/** Reads quote events as one member of the ingest group. */
export async function kafkaSource(
  context: ServiceContext,
  settings: KafkaSettings,
): Promise<QuoteSource> {
  const { KafkaSource } = await import('./source.ts');
  return new KafkaSource(context, settings);
}

/** The reader of a topic that is not vixd's. */
export function kafkaTail(): Promise<typeof import('./tail.ts')> {
  return import('./tail.ts');
}
