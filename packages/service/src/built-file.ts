/** A thread, sandbox or asset in dist/. This module runs either from there or from its source. */
export function builtFile(name: string): URL {
  const folder = import.meta.url.endsWith('.ts') ? '../../../dist/' : './';
  return new URL(folder + name, import.meta.url);
}
