import { isBreach, type Outcome } from '@vixd/validation';
import { dollars } from '../dollars.ts';

export interface Bar {
  label: string;
  value: number;
  /** The value as it is printed. */
  text: string;
  isMarked?: boolean;
}

const WIDTH = 520;

export function escaped(text: string): string {
  return text.replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

/** Bars from zero to `most`, with a line at `target` if there is one. */
export function barChart(
  title: string,
  bars: readonly Bar[],
  {
    most = Math.max(...bars.map(({ value }) => value)),
    target,
  }: { most?: number; target?: number } = {},
): string {
  const [left, right, row] = [210, 50, 20];
  const widthOf = (value: number): number =>
    Math.round(((WIDTH - left - right) * value) / (Math.max(most, target ?? 0) || 1));
  const shapes = bars.map(({ label, value, text, isMarked }, index) => {
    const [y, width] = [index * row, widthOf(value)];
    return (
      `<text x="${left - 8}" y="${y + 14}" text-anchor="end">${escaped(label)}</text>` +
      `<rect class="${isMarked ? 'marked' : 'bar'}" x="${left}" y="${y + 3}" width="${width}" height="14"/>` +
      `<text x="${WIDTH}" y="${y + 14}" text-anchor="end">${text}</text>`
    );
  });
  const height = bars.length * row;
  const line =
    target === undefined ? '' : `<path class="target" d="M${left + widthOf(target)} 0v${height}"/>`;
  return figure(title, height, shapes.join('') + line);
}

/** Each day's loss as a dot under the line of value at risk. A loss off the scale sits at its edge. */
export function lossChart(title: string, outcomes: readonly Outcome[]): string {
  const [left, top, bottom] = [60, 10, 150];
  const figures = outcomes.map(({ valueAtRisk }) => Math.abs(valueAtRisk)).sort((a, b) => a - b);
  const most = +(2 * figures[Math.floor(0.9 * figures.length)]).toPrecision(2) || 1;
  const [first, last] = [outcomes[0].date, outcomes[outcomes.length - 1].date];
  const span = Date.parse(last) - Date.parse(first) || 1;
  const xOf = (date: string): number =>
    +(left + ((WIDTH - left - 6) * (Date.parse(date) - Date.parse(first))) / span).toFixed(1);
  const yOf = (loss: number): number =>
    Math.round(top + ((bottom - top) * (1 - Math.min(Math.max(loss / most, -0.5), 1))) / 1.5);
  const dots = outcomes.map(({ date, loss }) => `M${xOf(date)} ${yOf(loss)}h0`);
  const line = outcomes.map(({ date, valueAtRisk }) => `${xOf(date)} ${yOf(valueAtRisk)}`);
  const breaches = outcomes.filter(isBreach).map(({ date, loss, valueAtRisk }) => {
    const tip = `${date}: lost ${dollars(loss)} against ${dollars(valueAtRisk)}`;
    return `<circle cx="${xOf(date)}" cy="${yOf(loss)}" r="3"><title>${tip}</title></circle>`;
  });
  const levels = [most, most / 2, 0].map(
    (level) =>
      `<path class="grid" d="M${left} ${yOf(level)}H${WIDTH}"/>` +
      `<text x="${left - 6}" y="${yOf(level) + 4}" text-anchor="end">${dollars(level)}</text>`,
  );
  return figure(
    title,
    bottom + 20,
    `${levels.join('')}<path class="days" d="${dots.join('')}"/>` +
      `<path class="line" d="M${line.join('L')}"/>${breaches.join('')}` +
      `<text x="${left}" y="${bottom + 16}">${first}</text>` +
      `<text x="${WIDTH}" y="${bottom + 16}" text-anchor="end">${last}</text>`,
  );
}

function figure(title: string, height: number, shapes: string): string {
  const name = escaped(title);
  const chart = `<svg viewBox="0 0 ${WIDTH} ${height}" role="img" aria-label="${name}">${shapes}</svg>`;
  return `<figure><figcaption>${name}</figcaption>${chart}</figure>`;
}
