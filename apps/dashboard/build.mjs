// Bundles the dashboard, with its libraries and font, into generated/page.
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

const FOLDER = 'generated/page';

rmSync(FOLDER, { recursive: true, force: true });
const { metafile } = await build({
  entryPoints: ['main.tsx', 'styles/main.css', 'index.html', 'icon.svg'].map(
    (file) => `src/${file}`,
  ),
  outdir: FOLDER,
  entryNames: '[name]',
  assetNames: '[name]',
  loader: { '.html': 'copy', '.svg': 'copy', '.woff2': 'file' },
  bundle: true,
  minify: true,
  format: 'esm',
  target: 'es2023',
  metafile: true,
  logLevel: 'warning',
});

// The bundled packages' licences ask to travel with them.
const packages = Object.keys(metafile.inputs).flatMap(
  (path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? [],
);
const notices = [...new Set(packages)]
  .filter((folder) => existsSync(`${folder}/LICENSE`))
  .map(
    (folder) => `${folder.split('node_modules/').at(-1)}\n\n${readFileSync(`${folder}/LICENSE`)}`,
  );
writeFileSync(`${FOLDER}/licences.txt`, notices.join('\n\n'));
