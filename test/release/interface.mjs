// Lists what a program can rely on in a built checkout, one fact to a line.
import { execFile, spawn } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { promisify } from 'node:util';

const FIXTURES = fileURLToPath(new URL('v1', import.meta.url));

const RUNS = {
  calibrate: ['calibrate', 'market-1000.jsonl', '--slv', '--models', '--config', 'desk.yml'],
  risk: ['risk', 'market-1000.jsonl', '--positions', 'positions.csv', '--config', 'desk.yml'],
  price: ['price', 'VIX:2026-03-18:18C:up-out:40', 'market-1000.jsonl'],
  etp: [
    'etp',
    'VXX',
    '--settlements',
    'settlements.jsonl',
    '--start',
    '30',
    '--from',
    '2026-03-02',
  ],
  backtest: ['backtest', 'SVXY=50%', '--prices', 'SVXY=closes.csv', '--from', '2026-03-02'],
  calendar: ['calendar', '--from', '2026-03-01', '--to', '2026-04-30'],
};

const ROUTES = [
  ...['/', '/healthz', '/readyz', '/metrics', '/v1/session', '/v1/records', '/v1/records/curve'],
  ...['/v1/history/curve', '/v1/schemas', '/v1/schemas/curve', '/v1/events'],
];

export async function describeInterface(root) {
  const program = join(root, 'dist/vixd.js');
  const vixd = async (...args) => {
    const options = { cwd: FIXTURES, maxBuffer: 1e8 };
    return (await promisify(execFile)(process.execPath, [program, ...args], options)).stdout;
  };
  const facts = [
    ...(await flags(vixd)),
    ...(await outputs(vixd)),
    ...(await libraryExports(root)),
    ...(await served(program)),
    ...variables(root),
  ];
  return [...new Set(facts)].sort();
}

async function flags(vixd) {
  const commands = (await vixd('--help')).split('Commands:')[1].match(/^ {2}(?!help)\w+/gm);
  const facts = [];
  for (const command of commands.map((name) => name.trim())) {
    const help = await vixd(command, '--help');
    for (const [, flag, value] of help.matchAll(/^ {2}(--[\w-]+)( [<[])?/gm)) {
      facts.push(`flag ${command} ${flag}${value ? ' VALUE' : ''}`);
    }
  }
  return facts;
}

async function outputs(vixd) {
  const facts = [];
  for (const [name, args] of Object.entries(RUNS)) {
    const [json, csv] = await Promise.all([vixd(...args, '--json'), vixd(...args, '--csv')]);
    const columns = csv.split(/\r?\n/, 1)[0].split(',');
    facts.push(...fieldsOf(JSON.parse(json), `json ${name} `));
    facts.push(...columns.map((column) => `csv ${name} ${column}`));
  }
  return facts;
}

/** Reasons and notes are sentences for people, and whether there are any is not promised. */
function fieldsOf(value, path) {
  if (value === null || /\.(reasons|notes|remarks|reason)$/.test(path)) return [];
  if (Array.isArray(value)) return value.flatMap((item) => fieldsOf(item, `${path}[]`));
  if (typeof value !== 'object') return [`${path}: ${typeof value}`];
  return Object.entries(value).flatMap(([key, field]) => fieldsOf(field, `${path}.${key}`));
}

async function libraryExports(root) {
  const library = await import(pathToFileURL(join(root, 'dist/library.js')));
  const { types } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')).exports['.'];
  const entry = readFileSync(
    join(root, types.replace('dist/types/', '').replace('.d', '')),
    'utf8',
  );
  const names = [...entry.matchAll(/export (?:type )?\{([^}]+)\}/g)].flatMap(([, list]) =>
    list.split(',').flatMap((name) => name.trim().split(' ').at(-1) || []),
  );
  return [
    ...Object.entries(library).map(([name, value]) => `export ${name}: ${typeof value}`),
    ...names.map((name) => `declared ${name}`),
  ];
}

async function served(program) {
  const args = ['up', '--port', '0', '--redis', 'embedded', '--replay', 'market-1000.jsonl'];
  const daemon = spawn(process.execPath, [program, ...args], { cwd: FIXTURES });
  try {
    const url = await new Promise((resolve, reject) => {
      daemon.on('exit', () => reject(new Error('vixd up stopped')));
      daemon.stdout.on('data', (text) => {
        const [address] = /http:\/\/[\d.:]+/.exec(text) ?? [];
        if (address) resolve(address);
      });
    });
    while (!(await fetch(`${url}/v1/records/curve`)).ok)
      await new Promise((go) => setTimeout(go, 50));
    const facts = [];
    for (const route of ROUTES) {
      const { status, body } = await fetch(url + route);
      await body?.cancel();
      if (status !== 404) facts.push(`route ${route}`);
    }
    const schemas = await (await fetch(`${url}/v1/schemas`)).json();
    const fields = Object.entries(schemas).flatMap(([name, one]) =>
      termsOf(one, `schema ${name} `),
    );
    return [...facts, ...fields];
  } finally {
    daemon.kill();
  }
}

/** Each field's type, its whole set of values, and whether it is always there. */
function termsOf(schema, path) {
  const choices = schema.anyOf ?? [schema];
  const typeOf = (one) => one.enum?.join('|') ?? one.const ?? one.type;
  return [
    `${path}: ${choices.map(typeOf).join(' or ')}`,
    ...choices.flatMap(({ properties = {}, required = [], items }) => [
      ...required.map((key) => `${path}.${key} is required`),
      ...Object.entries(properties).flatMap(([key, field]) => termsOf(field, `${path}.${key}`)),
      ...(items ? termsOf(items, `${path}[]`) : []),
    ]),
  ];
}

/** Another test holds that the manual names exactly the variables that are read. */
function variables(root) {
  const page = ['settings', 'operations']
    .map((name) => join(root, `docs/${name}.md`))
    .find(existsSync);
  const names = readFileSync(page, 'utf8').match(/VIXD_(?!TEST_)[A-Z_]+[A-Z]/g);
  return names.map((name) => `variable ${name}`);
}
