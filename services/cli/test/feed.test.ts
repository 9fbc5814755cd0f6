import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { instrumentId, parseEventText } from '@vixd/market';
import {
  eventually,
  freePort,
  lacksCommand,
  lacksKafka,
  paperDay,
  readEvents,
  runVixd,
  startKafka,
  startVixd,
  TestProcess,
  type KafkaBroker,
} from '@vixd/testing';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';

const DAY = paperDay('2019-11-07');
const KAFKA = ['--kafka', `127.0.0.1:${await freePort()}`];

it.each([
  [[...KAFKA], /either quote files or --simulate/],
  [[DAY, '--simulate', ...KAFKA], /either quote files or --simulate/],
  [[DAY], /--kafka HOST:PORT/],
  [[DAY, ...KAFKA, '--speed', 'fast'], /"fast".*above zero, or max/],
  [['absent.csv', ...KAFKA], /absent.csv does not exist/],
])('refuses bad usage with a sentence (case %#)', async (args, message) => {
  expect(await runVixd(['feed', ...args])).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(message),
  });
});

it.each([
  ['', /standard input is empty/],
  ['{"ts":"soon","kind":"index"}\n', /standard input has no usable rows/],
])('refuses a pipe that holds %j', async (input, message) => {
  expect(await runVixd(['feed', '-', ...KAFKA], { input })).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(message),
  });
});

describe.skipIf(lacksKafka() || lacksCommand('kcat'))('with a broker', () => {
  let kafka: KafkaBroker;
  beforeAll(async () => void (kafka = await startKafka()));
  afterAll(() => kafka?.stop());

  const kcat = (topic: string, ...args: string[]) =>
    new TestProcess('kcat', ['-C', '-q', '-b', kafka.brokers, '-t', topic, '-K', ' ', ...args]);

  it('produces a packed file from standard input, keyed by instrument, and exits', async () => {
    const input = gzipSync(readFileSync(DAY));
    const { code, stderr } = await runVixd(['feed', '-', '--kafka', kafka.brokers], { input });
    const quotes = readEvents(DAY);
    expect({ code, stderr }).toMatchObject({
      code: 0,
      stderr: expect.stringContaining(`Sent ${quotes.length} quotes`),
    });

    const reader = kcat('vixd.quotes', '-e');
    await reader.exited;
    const messages = reader.stdout
      .trim()
      .split('\n')
      .map((line) => line.split(' '));
    expect(
      Object.fromEntries(messages.map(([key, text]) => [key, parseEventText(text).quote])),
    ).toEqual(
      Object.fromEntries(
        quotes.map((quote) => [instrumentId(quote), { ...quote, origin: 'replay' }]),
      ),
    );
  });

  it('simulates until it is told to stop, and then exits cleanly', async () => {
    const env = { VIXD_KAFKA_TOPIC: 'simulated', VIXD_KAFKA_BROKERS: kafka.brokers };
    const feed = startVixd(['feed', '--simulate'], { env });
    onTestFinished(async () => void (await feed.stop('SIGKILL')));
    await eventually('a simulated quote', async () => {
      const reader = kcat('simulated', '-e', '-c', '1');
      await reader.exited;
      return reader.stdout.includes('"origin":"simulated"');
    });
    expect(await feed.stop('SIGINT')).toBe(0);
  });
});
