import {
  Deployment,
  eventually,
  freePort,
  lacksCommand,
  lacksKafka,
  paperDay,
  readEvents,
  runVixd,
} from '@vixd/testing';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { KAFKA_PASSWORD, REDIS_PASSWORD, startSecuredServers } from './secured-servers.ts';

const DAY = paperDay('2019-11-07');
const SECRETS = /sesame/;

describe.skipIf(lacksKafka() || lacksCommand('redis-server', 'openssl'))('secured servers', () => {
  let servers: Awaited<ReturnType<typeof startSecuredServers>>;

  beforeAll(async () => {
    servers = await startSecuredServers();
  });

  afterAll(() => servers?.stop());

  const redis = () => ({
    VIXD_REDIS_URL: servers.redisUrl,
    VIXD_REDIS_PASSWORD: REDIS_PASSWORD,
    VIXD_REDIS_CA_FILE: servers.authority.cert,
    VIXD_REDIS_CERT_FILE: servers.client.cert,
    VIXD_REDIS_KEY_FILE: servers.client.key,
  });

  const sasl = (mechanism: string) => ({
    VIXD_KAFKA_BROKERS: servers.saslBrokers,
    VIXD_KAFKA_CA_FILE: servers.authority.cert,
    VIXD_KAFKA_SASL: mechanism,
    VIXD_KAFKA_USERNAME: 'vixd',
    VIXD_KAFKA_PASSWORD: KAFKA_PASSWORD,
  });

  const mutualTls = () => ({
    VIXD_KAFKA_BROKERS: servers.mutualBrokers,
    VIXD_KAFKA_CA_FILE: servers.authority.cert,
    VIXD_KAFKA_CERT_FILE: servers.client.cert,
    VIXD_KAFKA_KEY_FILE: servers.client.key,
  });

  function deploy(env: Record<string, string>) {
    const services = new Deployment({ VIXD_LOG_LEVEL: 'debug', ...env });
    onTestFinished(() => services.stop());
    return services;
  }

  it('carry quotes and records for every service, and no password reaches a log', async () => {
    const services = deploy({ ...redis(), ...sasl('scram-sha-512'), VIXD_JOBS: 'slv' });
    await services.bringUp('ingest', 'calibrator', 'worker', 'risk', 'gateway');
    const producers = [sasl('plain'), sasl('scram-sha-256'), mutualTls()];
    for (const env of producers) {
      const feed = await runVixd(['feed', DAY, '--kafka', env.VIXD_KAFKA_BROKERS], { env });
      expect(feed.code, feed.stderr).toBe(0);
    }

    const status = await eventually('a joint calibration', async () => {
      const { stdout } = await runVixd(['status', '--json'], { env: redis() });
      const found = JSON.parse(stdout);
      const slv = found.records.find(({ name }: { name: string }) => name === 'slv');
      return slv && slv.status !== 'unavailable' && found;
    });
    expect(status.quotes.accepted).toBe(producers.length * readEvents(DAY).length);
    for (const { process } of services.history) expect(process.stderr).not.toMatch(SECRETS);
  });

  it.each([
    ['a wrong password', () => ({ VIXD_KAFKA_PASSWORD: 'wrong-sesame' }), /authentication failed/i],
    ['an unknown authority', () => ({ VIXD_KAFKA_CA_FILE: servers.stranger.cert }), /certificate/],
  ])('leave ingest unready, and saying why, when Kafka meets %s', async (_, change, cause) => {
    const ingest = await deploy({ ...redis(), ...sasl('plain'), ...change() }).start('ingest');
    await eventually('the cause', async () => cause.test((await ingest.problems()).join()));
    expect(ingest.process.stderr).toMatch(cause);
    expect(ingest.process.stderr).not.toMatch(SECRETS);
  });

  it.each([
    ['a wrong password', () => ({ VIXD_REDIS_PASSWORD: 'wrong-sesame' }), /WRONGPASS/],
    ['an unknown authority', () => ({ VIXD_REDIS_CA_FILE: servers.stranger.cert }), /certificate/],
  ])('make vixd status say why when Redis meets %s', async (_, change, cause) => {
    const { code, stdout, stderr } = await runVixd(['status'], {
      env: { ...redis(), ...change() },
    });
    expect(code).toBe(1);
    expect(stdout).toMatch(cause);
    expect(stdout + stderr).not.toMatch(SECRETS);
  });

  it('take a password from the Redis URL, and never print it', async () => {
    const url = servers.redisUrl.replace('//', `//:${encodeURIComponent(REDIS_PASSWORD)}@`);
    const env = { ...redis(), VIXD_REDIS_URL: url, VIXD_REDIS_PASSWORD: '' };
    const { stdout } = await runVixd(['status', '--json'], { env });
    expect(JSON.parse(stdout).services).not.toBeNull();
    expect(stdout).not.toMatch(SECRETS);
  });
});

describe('Kafka settings that only make sense together', () => {
  it.each([
    [{ VIXD_KAFKA_SASL: 'plain' }, /VIXD_KAFKA_USERNAME and VIXD_KAFKA_PASSWORD/],
    [{ VIXD_KAFKA_CA_FILE: 'absent.pem' }, /VIXD_KAFKA_CA_FILE is "absent.pem"/],
    [{ VIXD_KAFKA_CERT_FILE: DAY }, /both VIXD_KAFKA_CERT_FILE and VIXD_KAFKA_KEY_FILE/],
    [{ VIXD_KAFKA_BROKERS: 'kafka://broker' }, /VIXD_KAFKA_BROKERS .* must be HOST:PORT/],
  ])('stop ingest at start, and are named (%#)', async (env, message) => {
    const unused = `127.0.0.1:${await freePort()}`;
    const addresses = { VIXD_REDIS_URL: `redis://${unused}`, VIXD_KAFKA_BROKERS: unused };
    const { code, stderr } = await runVixd(['serve', 'ingest'], { env: { ...addresses, ...env } });
    expect(code).toBe(2);
    expect(stderr).toMatch(message);
  });
});
