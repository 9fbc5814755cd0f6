// Bundles the workspaces into one flat dist/, which is all that an installed vixd needs.
// A workspace names its programs (command, threads, sandboxes) under "vixd.entries" in its
// package.json, and its built folders under "vixd.assets".
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { withSharedShapes } from './shared-shapes.mjs';

const readManifest = (folder) => JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));

const workspaces = ['packages', 'services', 'apps'].flatMap((group) =>
  readdirSync(group, { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map((entry) => `${group}/${entry.name}`),
);

const declared = (field) =>
  workspaces.flatMap((folder) =>
    Object.entries(readManifest(folder).vixd?.[field] ?? {}).map(([name, path]) => ({
      in: `${folder}/${path}`,
      out: name,
    })),
  );

rmSync('dist', { recursive: true, force: true });
await build({
  entryPoints: declared('entries'),
  outdir: 'dist',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  external: Object.keys(readManifest('.').dependencies),
  logLevel: 'warning',
});
for (const file of readdirSync('dist').map((name) => `dist/${name}`)) {
  writeFileSync(file, withSharedShapes(readFileSync(file, 'utf8')));
}
for (const asset of declared('assets')) cpSync(asset.in, `dist/${asset.out}`, { recursive: true });
