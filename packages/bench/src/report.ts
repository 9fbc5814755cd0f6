/** Prints a Markdown table, which reads well in a terminal and pastes into the docs. */
export function printTable(header: string[], rows: string[][]): void {
  const widths = header.map((title, column) =>
    Math.max(3, title.length, ...rows.map((row) => row[column].length)),
  );
  const line = (cells: string[]): string =>
    `| ${cells.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`;
  const rule = widths.map((width) => '-'.repeat(width));
  console.log(`${[header, rule, ...rows].map(line).join('\n')}\n`);
}

/** Whether a measured ratio reaches its target, in words that cannot be misread. */
export function againstTarget(ratio: number, target: number): string {
  return `${Number(ratio.toPrecision(3))}x (target ${target}x: ${ratio >= target ? 'met' : 'MISSED'})`;
}

export function percentile(values: readonly number[], share: number): number {
  const sorted = values.toSorted((a, b) => a - b);
  return sorted[Math.min(sorted.length - 1, Math.floor(share * sorted.length))];
}

/** The median wall time of `runs` calls, in milliseconds. */
export function medianMs(runs: number, work: () => unknown): number {
  return mediansInTurn(runs, [work])[0];
}

/** The same for several pieces of work, which take turns so that a busy machine slows all alike. */
export function mediansInTurn(runs: number, works: (() => unknown)[]): number[] {
  const times = works.map((): number[] => []);
  for (let run = 0; run < runs; run++) {
    for (const [index, work] of works.entries()) {
      const start = performance.now();
      work();
      times[index].push(performance.now() - start);
    }
  }
  return times.map((own) => percentile(own, 0.5));
}
