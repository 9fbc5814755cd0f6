interface Terminal {
  columns?: number;
  write(text: string): unknown;
}

const QUIET_MS = 300;
const REDRAW_MS = 100;
const MAX_WIDTH = 40;
const CLEAR_LINE = '\r\u001B[K';

/** Draws a bar once the work has taken long enough to need one, and erases it at the end. */
export function progressBar(
  terminal: Terminal,
  now: () => number = () => performance.now(),
  label = 'Reading',
): (share: number) => void {
  let nextDraw: number | undefined;
  let isShown = false;
  return (share) => {
    nextDraw ??= now() + QUIET_MS;
    if (share >= 1) {
      if (isShown) terminal.write(CLEAR_LINE);
      [nextDraw, isShown] = [undefined, false];
    } else if (now() >= nextDraw) {
      const width = Math.max(1, Math.min(MAX_WIDTH, (terminal.columns || 80) - 16));
      const bar = '#'.repeat(Math.round(share * width)).padEnd(width, '-');
      terminal.write(`${CLEAR_LINE}${label} [${bar}] ${Math.floor(100 * share)}%`);
      [nextDraw, isShown] = [now() + REDRAW_MS, true];
    }
  };
}
