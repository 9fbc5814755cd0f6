import { mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { isMarketQuote, MINUTE_MS } from '@vixd/market';
import { eventually, lacksKafka, PROJECT_ROOT, startKafka, startVixd } from '@vixd/testing';
import kafkajs from 'kafkajs';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { topic } from '../../src/topic/index.ts';
import { expectSameFigures, recordsOf } from '../kit/conformance.ts';
import { sessionClock } from '../kit/daemon.ts';
import { runSource, StandInMarket } from '../kit/index.ts';

const TOPIC = 'desk.quotes';
const isCarried = ({ kind, symbol }) =>
  kind === 'option' ? ['VIX', 'VXX'].includes(symbol) : !['SPX', 'SPY', 'ES'].includes(symbol);

/** In the form that the manual's mapping reads. */
function messageOf(quote) {
  const { kind, symbol, expiry = '', bid, ask, last, time } = quote;
  const date = expiry.replaceAll('-', '');
  const strike = String(1000 * quote.strike).padStart(8, '0');
  const code = {
    index: `CBOE:${symbol}`,
    future: `CFE:VX:${date}`,
    etp: symbol,
    option: `${symbol}${date.slice(2)}${quote.right}${strike}`,
  }[kind];
  const px = { bid: bid ?? null, ask: ask ?? null, last };
  const value = JSON.stringify({ type: 'quote', inst: { code }, px, sent: time });
  return { key: code, value, timestamp: `${time}` };
}

describe.skipIf(lacksKafka())("a desk's own Kafka topic", () => {
  const market = new StandInMarket();
  const mapping = join(mkdtempSync(join(tmpdir(), 'vixd-topic-')), 'mapping.yml');
  const manual = readFileSync(join(PROJECT_ROOT, 'docs/live.md'), 'utf8');
  let [broker, client, env] = [];

  async function produce(messages) {
    const producer = client.producer({
      createPartitioner: kafkajs.Partitioners.DefaultPartitioner,
    });
    await producer.connect();
    await producer.send({ topic: TOPIC, messages });
    await producer.disconnect();
  }
  const carry = (quotes) => produce(quotes.filter(isMarketQuote).filter(isCarried).map(messageOf));
  function advance(ms) {
    const from = market.events.length;
    market.advance(ms);
    return carry(market.events.slice(from));
  }
  async function admin(act) {
    const connection = client.admin();
    await connection.connect();
    return act(connection).finally(() => connection.disconnect());
  }

  beforeAll(async () => {
    writeFileSync(mapping, /```yml\n(.+?)```/s.exec(manual)[1]);
    broker = await startKafka();
    client = new kafkajs.Kafka({ brokers: [broker.brokers], logLevel: 0, retry: { retries: 10 } });
    env = { VIXD_TOPIC_BROKERS: broker.brokers, VIXD_TOPIC_MAPPING: mapping };
    const configEntries = [{ name: 'retention.ms', value: '-1' }];
    await admin((one) =>
      one.createTopics({ topics: [{ topic: TOPIC, numPartitions: 3, configEntries }] }),
    );
    const yesterday = market.now() - 1440 * MINUTE_MS;
    await produce([
      messageOf({
        kind: 'option',
        symbol: 'VIX',
        expiry: '2026-04-15',
        strike: 20.25,
        right: 'C',
        bid: 9,
        ask: 10,
        time: yesterday,
      }),
    ]);
    const timestamp = `${market.now()}`;
    await produce(['{"type":"heartbeat"}', 'not JSON'].map((value) => ({ value, timestamp })));
    await carry(market.events);
  });
  afterAll(() => broker?.stop());

  it("gives the simulator's smiles and fair values, before and after its broker restarts", async () => {
    const run = runSource(topic, env, { now: market.now });
    await run.catchesUp(market, isCarried);
    await advance(20_000);
    await run.catchesUp(market, isCarried);
    expect(run.state().notices).toEqual(['Skipped 1 or more messages: they are not JSON.']);

    await broker.restart();
    await advance(MINUTE_MS);
    await run.catchesUp(market, isCarried);
    const anchors = market.events.filter((quote) => !isMarketQuote(quote));
    const own = market.events.filter((quote) => isMarketQuote(quote) && isCarried(quote));
    expectSameFigures(
      await recordsOf([...anchors, ...run.sent]),
      await recordsOf([...anchors, ...own]),
    );
  }, 300_000);

  it('reaches the quote topic through vixd feed', async () => {
    const args = ['feed', '--feed', 'topic', '--kafka', broker.brokers];
    const { env: clock } = sessionClock(market.now());
    const vixd = startVixd(args, { env: { ...env, ...clock } });
    onTestFinished(() => vixd.stop());
    await eventually('every instrument', async () => {
      const ends = await admin((one) => one.fetchTopicOffsets('vixd.quotes'));
      return (
        ends.reduce((sum, { high }) => sum + Number(high), 0) >=
        market.quotes.filter(isCarried).length
      );
    });
    expect(await vixd.stop()).toBe(0);
  });

  it('says that a misspelt topic does not exist, and does not create it', async () => {
    const misspelt = `${mapping}.other`;
    writeFileSync(misspelt, readFileSync(mapping, 'utf8').replace(TOPIC, 'desk.qoutes'));
    const run = runSource(topic, { ...env, VIXD_TOPIC_MAPPING: misspelt }, { now: market.now });
    expect((await run.reaches('retrying')).reason).toContain('there is no such topic');
    expect(await admin((one) => one.listTopics())).not.toContain('desk.qoutes');
  });
});
