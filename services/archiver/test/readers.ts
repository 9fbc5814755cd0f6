import { join } from 'node:path';
import { PROJECT_ROOT, TestProcess } from '@vixd/testing';

const ENVIRONMENT = join(PROJECT_ROOT, '.cache/parquet-readers');
const PYTHON = join(ENVIRONMENT, 'bin/python');
const READERS = ['duckdb==2.0.1', 'pandas==3.1.2', 'pyarrow==27.0.0'];

async function run(command, args, cwd?) {
  const process = new TestProcess(command, args, { cwd });
  if ((await process.exited) !== 0) throw new Error(process.stderr);
  return process.stdout;
}

// Two test files may start together, so one installs while the other waits.
const INSTALL = `mkdir -p "$1" && exec 9>"$1/lock" && { ! command -v flock || flock 9; } &&
  { "$0" -c "import duckdb" || { python3 -m venv "$1" && "$0" -m pip install -q $2; }; }`;
let installed;

/** Runs Python with DuckDB and pandas, which share no code with the archive. The first call installs them. */
export async function runPython(script, cwd?) {
  await (installed ??= run('sh', ['-c', INSTALL, PYTHON, ENVIRONMENT, READERS.join(' ')]));
  return run(PYTHON, ['-c', script], cwd);
}

export async function duckdb(sql) {
  const script = `import duckdb, json; print(json.dumps(duckdb.sql(${JSON.stringify(sql)}).fetchall()))`;
  return JSON.parse(await runPython(script));
}
