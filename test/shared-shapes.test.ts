import { execFileSync } from 'node:child_process';
import { expect, it } from 'vitest';
import { withSharedShapes } from '../scripts/shared-shapes.mjs';

const run = (program: string) =>
  execFileSync(process.execPath, ['--allow-natives-syntax', '-p', program], { encoding: 'utf8' });

it('changes no value of a program', () => {
  const program = `
    const old = { b: 1, a: 2 };
    let rest, a;
    ({ ...rest } = old);
    ({ a, ...rest } = { /* first */ ...rest, c: { ...old, b: undefined } });
    JSON.stringify([a, rest, '{ ...old, c }', \`\${Object.keys({ ...old, ...rest })}\`, [...'ab', 1]])`;
  expect(withSharedShapes(program)).not.toBe(program);
  expect(run(withSharedShapes(program))).toBe(run(program));
});

it('gives objects that are extended alike one hidden class', () => {
  const extend = withSharedShapes('const extend = (old) => ({ ...old, added: 1 });');
  const warmUp = 'for (let i = 0; i < 1000; i++) extend({ i });';
  expect(run(`${extend} ${warmUp} %HaveSameMap(extend({ i: 1 }), extend({ i: 2 }))`)).toBe(
    'true\n',
  );
});
