// The peer of the load suite: the least that a kafkajs consumer can do. It parses each message and
// publishes it on its key's channel, with the same batching and socket options as ingest.
import { connect } from 'node:net';
import { Redis } from 'ioredis';
import kafkajs from 'kafkajs';

const [broker, topic, redisUrl, from] = process.argv.slice(2);

const redis = new Redis(redisUrl, { protocol: 2 });
const consumer = new kafkajs.Kafka({
  brokers: [broker],
  logLevel: kafkajs.logLevel.NOTHING,
  socketFactory: ({ host, port, onConnect }) => connect({ host, port, noDelay: true }, onConnect),
}).consumer({ groupId: `relay-${process.pid}`, maxWaitTimeInMs: 1000 });

await consumer.connect();
await consumer.subscribe({ topic, fromBeginning: from === 'start' });
await consumer.run({
  autoCommit: false,
  partitionsConsumedConcurrently: 16,
  async eachBatch({ batch: { messages } }) {
    const pipeline = redis.pipeline();
    for (const { key, value } of messages) {
      const text = String(value);
      JSON.parse(text);
      pipeline.publish(`relay:${String(key)}`, text);
    }
    await pipeline.incrby('relay:count', messages.length).exec();
  },
});
console.log('relaying');
