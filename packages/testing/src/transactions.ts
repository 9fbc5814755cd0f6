import kafkajs, { type Producer, type Transaction } from 'kafkajs';

/**
 * Two transactional producers share partition 0: A writes, B writes, B aborts, A aborts. A then
 * commits the third message.
 */
export async function interleaveTransactions(
  brokers: string,
  topic: string,
  [first, second, committed]: string[],
): Promise<void> {
  const { Kafka, logLevel, Partitioners } = kafkajs;
  const client = new Kafka({ brokers: [brokers], logLevel: logLevel.NOTHING });
  const createPartitioner = Partitioners.DefaultPartitioner;
  const [a, b] = ['a', 'b'].map((name) =>
    client.producer({ transactionalId: `${topic}-${name}`, createPartitioner }),
  );
  const begin = async (producer: Producer, value: string): Promise<Transaction> => {
    const transaction = await producer.transaction();
    await transaction.send({ topic, messages: [{ partition: 0, value }] });
    return transaction;
  };
  try {
    await Promise.all([a.connect(), b.connect()]);
    const [outer, inner] = [await begin(a, first), await begin(b, second)];
    await inner.abort();
    await outer.abort();
    await (await begin(a, committed)).commit();
  } finally {
    await Promise.all([a.disconnect(), b.disconnect()]);
  }
}
