// Compiles the current workspace's assembly/index.ts to WebAssembly with SIMD, and writes the bytes
// as the module generated/kernel.ts, so that loading a kernel needs no file access.
// Arguments are passed on to the AssemblyScript compiler.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import asc from 'assemblyscript/asc';

mkdirSync('generated', { recursive: true });
const { error } = await asc.main(
  [
    'assembly/index.ts',
    ...['--outFile', 'generated/kernel.wasm', '--enable', 'simd', '--runtime', 'stub'],
    ...['--optimizeLevel', '3', '--shrinkLevel', '0', '--noAssert'],
    ...process.argv.slice(2),
  ],
  { stdout: process.stdout, stderr: process.stderr },
);
if (error) process.exit(1);

const encoded = readFileSync('generated/kernel.wasm').toString('base64');
writeFileSync(
  'generated/kernel.ts',
  `export const kernelBytes = Buffer.from('${encoded}', 'base64');\n`,
);
