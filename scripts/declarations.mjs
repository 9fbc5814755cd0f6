// Writes the library's type declarations to dist/types. An installed vixd has no workspaces, so
// their names become relative paths, and only the files that the entry's types reach are kept.
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { posix } from 'node:path';
import ts from 'typescript';

const ENTRY = 'packages/library/src/index.ts';
const SPECIFIER = /(?<=from |import\()(['"])(@vixd\/[\w-]+|\.[^'"]*\.ts)\1/g;

const entryByName = new Map(
  ['packages', 'services'].flatMap((group) =>
    readdirSync(group).map((name) => [`@vixd/${name}`, `${group}/${name}/src/index.ts`]),
  ),
);

const { config } = ts.readConfigFile('tsconfig.json', ts.sys.readFile);
const compilerOptions = {
  ...config.compilerOptions,
  noEmit: false,
  // `npm run typecheck` does the checking.
  noCheck: true,
  declaration: true,
  emitDeclarationOnly: true,
  rootDir: '.',
  paths: Object.fromEntries([...entryByName].map(([name, path]) => [name, [`./${path}`]])),
};
const { options } = ts.convertCompilerOptionsFromJson(compilerOptions, process.cwd());
const program = ts.createProgram([ENTRY], { ...options, pathsBasePath: process.cwd() });

function declarationOf(path) {
  let declaration;
  const { diagnostics } = program.emit(
    program.getSourceFile(path),
    (_, text) => (declaration = text),
  );
  if (declaration !== undefined) return declaration;
  const causes = diagnostics.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText));
  throw new Error(`${path} has no declaration. ${causes.join(' ')}`);
}

const reached = new Set([ENTRY]);
for (const path of reached) {
  const folder = posix.dirname(path);
  const text = declarationOf(path).replace(SPECIFIER, (_, quote, name) => {
    const target = entryByName.get(name) ?? posix.join(folder, name);
    reached.add(target);
    return `'./${posix.relative(folder, target).replace(/\.ts$/, '.js')}'`;
  });
  mkdirSync(`dist/types/${folder}`, { recursive: true });
  writeFileSync(`dist/types/${path.replace(/\.ts$/, '.d.ts')}`, text);
}
