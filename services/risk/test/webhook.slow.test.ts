import { once } from 'node:events';
import { createServer } from 'node:http';
import { leaseKey, WEBHOOK_KEYS, WEBHOOK_ROLE } from '@vixd/records';
import { eventually, lacksCommand, runVixd, startRedis } from '@vixd/testing';
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { aprilAt, Desk } from './desk.ts';

const SECRET = 'T000-s3cret';
const HIGH = { name: 'High', figure: 'future', expiry: '2026-04-15', max: 20 };

/** `answer` gives each post's status and headers. A post that it gives nothing is left hanging. */
async function startReceiver() {
  const receiver = { posts: [], answer: () => [200] };
  const server = createServer(async (request, response) => {
    const body = JSON.parse(Buffer.concat(await request.toArray()).toString());
    const [status, headers] = receiver.answer(body) ?? [];
    const { url: path, headers: sent } = request;
    receiver.posts.push({ ...body, status, path, headers: sent, receivedAt: Date.now() });
    if (status) response.writeHead(status, headers).end(path);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const taken = () => receiver.posts.filter(({ status }) => status === 200);
  return Object.assign(receiver, {
    url: `http://127.0.0.1:${server.address().port}/${SECRET}`,
    taken: (count) => eventually(`${count} posts`, () => taken().length >= count && taken()),
    stop: () => server.close().closeAllConnections(),
  });
}

describe.skipIf(lacksCommand('redis-server'))('the alert webhook', () => {
  let server, desk, receiver;
  beforeAll(async () => (server = await startRedis()));
  afterAll(() => server.stop());
  beforeEach(async () => {
    [desk, receiver] = [new Desk(server.url), await startReceiver()];
    await desk.redis.flushall();
    desk.configure({ limits: [HIGH] });
  });
  afterEach(async () => (receiver.stop(), await desk.stop()));

  const start = (settings) => desk.start({ alertWebhook: receiver.url, ...settings });
  const spawn = () => desk.spawn('', { VIXD_ALERT_WEBHOOK: receiver.url });
  const values = (posts) => posts.map(({ value }) => value);
  /** Moves the future across its limit, and waits for the stream's `count`th alert. */
  async function move(price, count) {
    await desk.publish(aprilAt(price));
    return (await desk.alerts(count))[count - 1];
  }
  const marked = ({ id }) =>
    eventually('the mark', () => desk.redis.zcount(WEBHOOK_KEYS.marks, id, id));
  const status = async () =>
    JSON.parse((await runVixd(['status', '--json', '--redis', server.url])).stdout);

  it("posts each book's alerts and the market's once, from processes split by book", async () => {
    desk.configure({ limits: [HIGH, { figure: 'value', max: 20_000 }] });
    const positions = desk.write('p.csv', 'book,symbol,quantity\na,VXJ6,1\n<!here>,VXJ6,1\n');
    const alertWebhook = receiver.url.replace('//', '//desk:p%40ss@');
    for (const books of ['a', '<!here>', 'a']) await start({ positions, books, alertWebhook });
    await move(21, 3);
    await move(18, 6);
    const [posts, stream] = [await receiver.taken(6), await desk.stream()];
    expect(posts.map((post, i) => ({ ...post, entry: stream[i].entry }))).toMatchObject(stream);
    expect(posts.map(({ subject, state }) => `${subject} ${state}`).sort()).toEqual(
      ['<!here>', 'a', 'market'].flatMap((one) => [`${one} breached`, `${one} cleared`]),
    );
    expect(posts.find(({ subject }) => subject === '<!here>')).toMatchObject({
      asOf: '2026-03-05T15:00:00.000Z',
      text: expect.stringMatching(/BREACHED: &lt;!here&gt;: value is 21,000.* 10:00:00 New York/),
      headers: { authorization: `Basic ${btoa('desk:p@ss')}`, 'content-type': 'application/json' },
    });
  });

  it('keeps order through an outage and a kill, and never tells its address', async () => {
    const first = spawn();
    await marked(await move(21, 1));
    receiver.answer = () => [503];
    await move(18, 2);
    await move(22, 3);
    const standby = spawn();
    await first.printed(/"tries":2/);
    await eventually('the report', async () =>
      (await desk.redis.get(WEBHOOK_KEYS.report)).includes('"waiting":2'),
    );
    const diagnosis = await status();
    expect(diagnosis.problems).toContain(
      'The alert webhook is failing: it answered 503. Alerts waiting: 2.',
    );
    first.child.kill('SIGKILL');
    await first.exited;
    await standby.printed(/Could not post/);
    receiver.answer = () => [200];
    expect(values(await receiver.taken(3))).toEqual([21, 18, 22]);
    const stored = await desk.redis.mget(await desk.redis.keys('*'));
    expect(JSON.stringify([first.stderr, standby.stderr, diagnosis, stored])).not.toContain(SECRET);
  });

  it('posts again, with the same id, what a killed process had no answer to', async () => {
    receiver.answer = () => undefined;
    const first = spawn();
    await move(21, 1);
    await eventually('the post', () => receiver.posts.length);
    first.child.kill('SIGKILL');
    await first.exited;
    receiver.answer = () => [200];
    await desk.redis.del(leaseKey(WEBHOOK_ROLE));
    await start();
    const [again] = await receiver.taken(1);
    const { deliveryId } = receiver.posts[0];
    expect(again).toMatchObject({ deliveryId, headers: { 'idempotency-key': deliveryId } });
  });

  it('waits as long as the receiver asks, across a restart', async () => {
    receiver.answer = () => (receiver.posts.length === 0 ? [429, { 'retry-after': '3' }] : [200]);
    const service = await start();
    await move(21, 1);
    await eventually('the post', () => receiver.posts.length);
    await service.stop();
    await start();
    const [{ receivedAt }] = await receiver.taken(1);
    expect(receivedAt).toBeGreaterThanOrEqual(receiver.posts[0].receivedAt + 3000);
  });

  it('gives up an alert that is refused, says so, and follows no redirect', async () => {
    const redirect = [307, { location: `${receiver.url}/elsewhere` }];
    receiver.answer = ({ value }) =>
      value !== 21 ? [200] : receiver.posts.length === 0 ? redirect : [400];
    await start();
    await move(21, 1);
    await move(18, 2);
    expect(values(await receiver.taken(1))).toEqual([18]);
    expect(receiver.posts.map((post) => post.status)).toEqual([307, 400, 400, 400, 200]);
    expect(new Set(receiver.posts.map(({ path }) => path))).toEqual(new Set([`/${SECRET}`]));
    expect((await status()).warnings.join()).toMatch(/never reached the webhook: 1, .* 400/);
  });

  it('posts nothing from while it was off, nor twice when Redis is emptied', async () => {
    let service = await desk.start();
    await move(21, 1);
    await service.stop();
    service = await start();
    await marked(await move(18, 2));
    await service.stop();
    service = await desk.start();
    await marked(await move(22, 3));
    await service.stop();
    await start();
    await marked(await move(17, 4));
    await desk.redis.flushall();
    await desk.alerts(4);
    await move(23, 5);
    expect(values(await receiver.taken(3))).toEqual([18, 17, 23]);
  });

  it("publishes how the market's limits stand, with no positions", async () => {
    await desk.start();
    const stands = (holds) => desk.record('alerts', ({ marketLimits: [use] }) => holds(use));
    await stands(({ unknown }) => unknown);
    await desk.publish(aprilAt(19));
    await stands(({ value, unknown }) => value === 19 && !unknown);
    await desk.publish({ curve: { ...aprilAt(19).curve, status: 'stale', reasons: ['Silent.'] } });
    expect(await stands(({ unknown }) => unknown === 'Silent')).toMatchObject({ active: [] });
  });
});
