import { createRequire } from 'node:module';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { repairKafkajs } from '../src/kafka/repairs.ts';

const RequestQueue = createRequire(import.meta.url)('kafkajs/src/network/requestQueue');

function repairedQueue() {
  repairKafkajs();
  const logger = { debug: () => undefined };
  return new RequestQueue({ requestTimeout: 10_000, enforceRequestTimeout: true, logger });
}

function request(correlationId: number) {
  const entry = { correlationId, resolve: vi.fn(), reject: vi.fn() };
  return { entry, expectResponse: true, sendRequest: vi.fn() };
}

describe("kafkajs's repaired request queue", () => {
  beforeEach(() => void vi.useFakeTimers());
  afterEach(() => void vi.useRealTimers());

  it('leaves no timer running once its requests are answered', () => {
    const queue = repairedQueue();
    queue.push(request(1));
    queue.fulfillRequest({ correlationId: 1, size: 0 });
    expect(vi.getTimerCount()).toBe(0);
  });

  it('still sends a request that the broker throttled', () => {
    const [queue, throttled] = [repairedQueue(), request(1)];
    queue.maybeThrottle(500);
    queue.push(throttled);
    expect(throttled.sendRequest).not.toHaveBeenCalled();
    vi.advanceTimersByTime(500);
    expect(throttled.sendRequest).toHaveBeenCalledOnce();
  });

  it('still fails a request that is never answered', () => {
    const [queue, unanswered] = [repairedQueue(), request(1)];
    queue.scheduleRequestTimeoutCheck();
    queue.push(unanswered);
    vi.advanceTimersByTime(10_000);
    expect(unanswered.entry.reject).not.toHaveBeenCalled();
    vi.advanceTimersByTime(2000);
    expect(unanswered.entry.reject).toHaveBeenCalledOnce();
  });
});

describe("kafkajs's repaired metadata", () => {
  const LEADER_NOT_AVAILABLE = 5;
  const partitionMetadata = [{ partitionErrorCode: LEADER_NOT_AVAILABLE }];
  const answer = { topicMetadata: [{ topic: 'other', topicErrorCode: 0, partitionMetadata }] };

  it.each([6, 9, 10])(
    'fails for want of a leader only in a named topic (version %i)',
    async (version) => {
      repairKafkajs();
      const { protocol } = createRequire(import.meta.url)('kafkajs/src/protocol/requests/metadata');
      const parse = async (topics: string[]) =>
        protocol({ version })({ topics }).response.parse(answer);
      await expect(parse([])).resolves.toBe(answer);
      await expect(parse(['other'])).rejects.toThrow(/no leader/);
    },
  );
});
