import { cpus } from 'node:os';
import { benchArchive } from './suites/archive.ts';
import { benchJobs } from './suites/jobs.ts';
import { benchJoint } from './suites/joint.ts';
import { benchLoad } from './suites/load.ts';
import { benchLocalVol } from './suites/local-vol.ts';
import { benchModels } from './suites/models.ts';
import { benchRisk } from './suites/risk.ts';
import { benchSoak } from './suites/soak.ts';
import { benchStart } from './suites/start.ts';

const SUITES = new Map<string, () => Promise<void> | void>([
  ['local-vol', benchLocalVol],
  ['joint', benchJoint],
  ['models', benchModels],
  ['jobs', benchJobs],
  ['risk', benchRisk],
  ['load', benchLoad],
  ['start', benchStart],
  ['archive', benchArchive],
  ['soak', benchSoak],
]);

const chosen = process.argv.length > 2 ? process.argv.slice(2) : [...SUITES.keys()];
const unknown = chosen.find((name) => !SUITES.has(name));
if (unknown !== undefined) {
  console.error(`There is no suite "${unknown}". Choose from ${[...SUITES.keys()].join(', ')}.`);
  process.exit(2);
}

console.log(`${cpus().length} x ${cpus()[0].model}, Node ${process.versions.node}`);
for (const name of chosen) {
  console.log(`\n## ${name}\n`);
  await SUITES.get(name)?.();
}
