// Records what a release offers and stores:  node test/release/capture.mjs BUILT_CHECKOUT FOLDER
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { Redis } from 'ioredis';
import { describeInterface } from './interface.mjs';
import { dumpRedis } from './redis-dump.mjs';

const [root, folder] = process.argv.slice(2).map((path) => resolve(path));
const PORT = 16_379;
const POSTED = [
  { symbol: 'VXH26', quantity: -10 },
  { symbol: 'VXX', quantity: 1000, price: 30.5 },
  { symbol: 'VIX260318C00020000', quantity: 50 },
];

writeFileSync(join(folder, 'interface.txt'), `${(await describeInterface(root)).join('\n')}\n`);

const server = spawn('redis-server', ['--bind', '127.0.0.1', '--port', `${PORT}`, '--save', '']);
const redis = new Redis(PORT, '127.0.0.1').on('error', () => undefined);
await redis.hset('vixd:v1:positions', 'carry', JSON.stringify(POSTED));

await replay('market-1000.jsonl', {}, async () => {
  const risk = JSON.parse(await redis.get('vixd:v1:risk:carry'));
  return risk?.valueAtRisk && (await redis.exists('vixd:v1:slv', 'vixd:v1:alert-stream')) === 2;
});
// No worker serves the joint model now, so its job stays in the queue.
const withoutJoint = { VIXD_JOBS: 'models', VIXD_JOINT_REFRESH_SECONDS: '1' };
await replay('market-1005.jsonl', withoutJoint, () => redis.llen('vixd:v1:jobs:slv:wait'));

writeFileSync(join(folder, 'redis.json.gz'), gzipSync(JSON.stringify(await dumpRedis(redis))));
redis.disconnect();
server.kill();

async function replay(file, env, isDone) {
  const args = [
    'up',
    '--port',
    '0',
    '--redis',
    `redis://127.0.0.1:${PORT}`,
    '--config',
    'desk.yml',
  ];
  const daemon = spawn(process.execPath, [join(root, 'dist/vixd.js'), ...args, '--replay', file], {
    cwd: fileURLToPath(new URL('v1', import.meta.url)),
    env: { ...process.env, ...env },
    stdio: 'inherit',
  });
  while (!(await isDone())) await sleep(100);
  await sleep(3000);
  daemon.kill();
  await once(daemon, 'exit');
}
