import type { WriteStream } from 'node:tty';
import { styleText } from 'node:util';
import { printable } from './output.ts';

const CSI = '\u001B[';
const ENTER = `${CSI}?1049h${CSI}?25l`;
const LEAVE = `${CSI}?25h${CSI}?1049l`;
const [HOME, CLEAR_LINE, CLEAR_BELOW] = [`${CSI}H`, `${CSI}2K`, `${CSI}J`];

const HIGHLIGHTS = [
  [/\b(?:stale|BREACH|DISCONNECTED)\b/g, 'red'],
  [/\bdegr(?:aded\b|\.)/g, 'yellow'],
  [/\b(?:SIMULATED|REPLAYED) DATA\b/g, 'magenta'],
] as const;

/** Redraws a terminal in place, and on closing gives back what it showed before. */
export class LiveScreen {
  readonly #terminal: WriteStream;

  constructor(terminal: WriteStream) {
    this.#terminal = terminal;
    terminal.write(ENTER);
  }

  show(lines: string[]): void {
    const columns = this.#terminal.columns || 80;
    const rows = this.#terminal.rows || 24;
    const wrapped = lines.flatMap((line) => wrap(printable(line).replace(/[\n\t]/g, ' '), columns));
    const shown =
      wrapped.length > rows
        ? [...wrapped.slice(0, rows - 1), `  ... and ${wrapped.length - rows + 1} more lines`]
        : wrapped;
    const text = shown.map((line) => CLEAR_LINE + this.#highlight(line)).join('\n');
    this.#terminal.write(HOME + text + CLEAR_BELOW);
  }

  close(): void {
    this.#terminal.write(LEAVE);
  }

  #highlight(line: string): string {
    if (!this.#terminal.hasColors()) return line;
    return HIGHLIGHTS.reduce(
      (text, [words, colour]) => text.replace(words, (word) => styleText(colour, word)),
      line,
    );
  }
}

/** Breaks at spaces where it can, and keeps off the last column, where terminals differ. */
function wrap(line: string, columns: number): string[] {
  const width = Math.max(columns - 1, 20);
  if (line.length <= width) return [line];
  const space = line.lastIndexOf(' ', width);
  const end = space > width / 2 ? space : width;
  return [line.slice(0, end), ...wrap(`    ${line.slice(end).trimStart()}`, columns)];
}
