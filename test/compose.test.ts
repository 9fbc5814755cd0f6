import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { readRecords } from '@vixd/subscriber';
import {
  eventually,
  freePort,
  lacksCommand,
  lacksKafka,
  PROJECT_ROOT,
  startKafka,
  startRedis,
  TestProcess,
} from '@vixd/testing';
import { Redis } from 'ioredis';
import { describe, expect, it, onTestFinished } from 'vitest';
import { parse } from 'yaml';

// No container engine is needed: the files are linted, and their steps and commands run on the host.
const run = (command, args, cwd = PROJECT_ROOT) =>
  execFileSync(command, args, { cwd, encoding: 'utf8', stdio: 'pipe' });
const read = (path) => readFileSync(join(PROJECT_ROOT, path), 'utf8');
const composed = () =>
  parse(run('docker-compose', ['--env-file', '.env.example', '--profile', 'monitoring', 'config']))
    .services;

/** Replays the Dockerfile's build stage, and returns a folder that holds what the image would. */
function replayImage() {
  const [build, image] = [0, 1].map(() => mkdtempSync(join(tmpdir(), 'vixd-image-')));
  onTestFinished(() => [build, image].forEach((folder) => rmSync(folder, { recursive: true })));
  const ignored = read('.dockerignore').trim().split('\n');
  const filter = (path) =>
    !ignored.some((pattern) =>
      pattern.startsWith('**')
        ? path.endsWith(pattern.slice(2))
        : path === join(PROJECT_ROOT, pattern),
    );
  cpSync(PROJECT_ROOT, build, { recursive: true, filter });
  const dockerfile = read('infra/Dockerfile');
  for (const [, step] of dockerfile.matchAll(/^RUN (.+)$/gm)) run('sh', ['-c', step], build);
  for (const [, from, to] of dockerfile.matchAll(/^COPY --from=build \/app\/(\S+) (\S+)$/gm)) {
    run('mv', [join(build, from), join(image, to)]);
  }
  return { image, entrypoint: JSON.parse(/^ENTRYPOINT (.+)$/m.exec(dockerfile)[1]) };
}

describe.skipIf(lacksCommand('docker-compose'))('docker-compose.yml', () => {
  it('pins, confines, restarts and checks every container', () => {
    const services = Object.entries(composed());
    expect(services).toHaveLength(12);
    for (const [name, { image, user, restart, healthcheck, mem_limit, ports = [] }] of services) {
      if (image) expect(image, name).toMatch(/:v?\d+\.\d+\.\d+/);
      expect(mem_limit, name).toMatch(/^\d+[mg]$/);
      expect(user, name).not.toMatch(/^(root|0)$/);
      expect([restart, healthcheck.test[0]], name).toEqual([
        'unless-stopped',
        expect.stringMatching(/^CMD/),
      ]);
      for (const port of ports) expect(port, name).toMatch(/^127\.0\.0\.1:/);
    }
  });

  it('has a Dockerfile that lints', () => {
    expect(run('npx', ['dockerfile-utils', 'lint', 'infra/Dockerfile'])).toBe('');
  });

  it.skipIf(lacksKafka() || lacksCommand('redis-server'))(
    "runs the whole daemon from the image's files, with its own commands and settings",
    async () => {
      const { image, entrypoint } = replayImage();
      const services = composed();
      const [kafka, server] = await Promise.all([
        startKafka(),
        startRedis(services.redis.command.slice(1)),
      ]);
      const redis = new Redis(server.url, { password: services.redis.environment.REDISCLI_AUTH });
      const running = [];
      onTestFinished(async () => {
        await Promise.all(running.map(({ process }) => process.stop()));
        redis.disconnect();
        await Promise.all([kafka.stop(), server.stop()]);
      });
      const start = ([command, ...args], env) =>
        new TestProcess(command, args, { cwd: image, env });

      for (const { build, command, environment, healthcheck } of Object.values(services)) {
        if (!build) continue;
        const env = {
          ...environment,
          // Only the addresses differ from those in the containers.
          ...{ VIXD_REDIS_URL: server.url, VIXD_KAFKA_BROKERS: kafka.brokers, VIXD_PORT: '0' },
          ...{ VIXD_HOST: '127.0.0.1', VIXD_HEALTH_HOST: '127.0.0.1' },
          VIXD_ARCHIVE: join(image, 'archive'),
          VIXD_HEALTH_PORT: `${await freePort()}`,
        };
        running.push({ env, healthcheck, process: start([...entrypoint, ...command], env) });
      }

      let metrics = '';
      for (const { env, healthcheck } of running) {
        await eventually(
          'a healthy service',
          async () => (await start(healthcheck.test.slice(1), env).exited) === 0,
        );
      }
      await eventually('the joint fit and the sample book', async () => {
        const records = await readRecords(redis);
        return records.slv?.paths > 0 && records['risk:sample']?.positions.length > 0;
      });
      for (const { env, process } of running) {
        expect(process.stderr).not.toContain('not settings of vixd');
        metrics += await (await fetch(`http://127.0.0.1:${env.VIXD_HEALTH_PORT}/metrics`)).text();
      }
      const monitoring =
        read('infra/prometheus/alerts.yml') + read('infra/grafana/dashboards/vixd.json');
      for (const [metric] of monitoring.matchAll(/\b(vixd|process)_\w+/g)) {
        expect(metrics).toContain(`# TYPE ${metric} `);
      }
    },
    600_000,
  );
});

describe.skipIf(lacksCommand('promtool'))('Prometheus', () => {
  it('accepts its configuration, and each alert fires only when it should', () => {
    expect(run('promtool', ['check', 'config', 'infra/prometheus/prometheus.yml'])).toContain(
      'SUCCESS',
    );
    expect(run('promtool', ['test', 'rules', 'infra/prometheus/alerts.test.yml'])).toContain(
      'SUCCESS',
    );
  });
});

describe.skipIf(lacksCommand('docker-compose', 'amtool', 'prometheus-alertmanager'))(
  'Alertmanager',
  () => {
    const START = join(PROJECT_ROOT, 'infra/alertmanager/start.sh');

    it('is where Prometheus sends its alerts', () => {
      const [{ static_configs }] = parse(read('infra/prometheus/prometheus.yml')).alerting
        .alertmanagers;
      const [service, port] = static_configs[0].targets[0].split(':');
      expect(composed()[service].ports).toEqual([expect.stringContaining(`:${port}/`)]);
    });

    it('has a valid configuration with no destination, and says that it has none', async () => {
      const check = 'amtool check-config "${1#--config.file=}" && rm "${1#--config.file=}"';
      const started = new TestProcess('sh', [START, 'sh', '-c', check, 'sh']);
      expect(await started.exited).toBe(0);
      expect(started.stderr).toContain('Alerts reach nobody');
    });

    it('delivers an alert to the webhook and to Slack', async () => {
      const posts = {};
      const receiver = createServer(async (request, response) => {
        posts[request.url] = await text(request);
        response.end('ok');
      });
      await once(receiver.listen(0, '127.0.0.1'), 'listening');
      const [base, address] = [
        `http://127.0.0.1:${receiver.address().port}`,
        `127.0.0.1:${await freePort()}`,
      ];
      const folder = mkdtempSync(join(tmpdir(), 'vixd-alertmanager-'));
      const flags = composed()
        .alertmanager.command.slice(1)
        .map((flag) => flag.replace('/alertmanager', folder));
      const env = {
        TMPDIR: folder,
        ALERTMANAGER_WEBHOOK: `${base}/it's?a=1&b=2`,
        ALERTMANAGER_SLACK: `${base}/slack`,
      };
      const command = ['prometheus-alertmanager', ...flags, `--web.listen-address=${address}`];
      const alertmanager = new TestProcess('sh', [START, ...command], { env });
      onTestFinished(async () => {
        await alertmanager.stop();
        receiver.close();
        rmSync(folder, { recursive: true });
      });
      await alertmanager.printed(/Listening on/);
      const alert = ['alertname=VixdNoLeader', '--annotation=summary=Nothing is published.'];
      run('amtool', ['alert', 'add', ...alert, `--alertmanager.url=http://${address}`]);
      await eventually('both posts', () => Object.keys(posts).length === 2);
      expect(JSON.parse(posts["/it's?a=1&b=2"]).commonLabels).toEqual({
        alertname: 'VixdNoLeader',
      });
      expect(posts['/slack']).toContain('Nothing is published.');
    });
  },
);
