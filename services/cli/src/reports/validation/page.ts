import type { Validation } from '@vixd/validation';
import { fixed, percent } from '../../text-table.ts';
import { barChart, escaped, lossChart } from './charts.ts';
import { headline, HEDGE_RULES, sectionsOf, type Section } from './sections.ts';

const STYLE = `
:root { color-scheme: light dark; --faint: #8883; --grey: #8b929c; --blue: #3b82d6; --red: #e0452f }
body { font: 15px/1.45 system-ui, sans-serif; max-width: 1120px; margin: 2rem auto; padding: 0 1rem }
h2 { margin-top: 2.5rem }
.table { overflow-x: auto }
table { border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums }
th, td { padding: 3px 8px; text-align: right; white-space: nowrap; border-bottom: 1px solid var(--faint) }
.left { text-align: left }
.rejected { color: var(--red); font-weight: 600 }
.charts { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(460px, 100%), 1fr)); gap: 1.5rem 2.5rem; margin: 1.5rem 0 }
figure { margin: 0; break-inside: avoid }
figcaption { font-weight: 600; font-size: 14px; margin-bottom: 4px }
text { font-size: 12px; fill: currentColor }
path { fill: none }
.bar { fill: var(--grey) }
.marked { fill: var(--blue) }
.target { stroke: currentColor; stroke-dasharray: 3 2 }
.grid { stroke: var(--faint) }
.days { stroke: var(--grey); stroke-width: 1.6; stroke-linecap: round }
.line { stroke: var(--blue); stroke-width: 1 }
circle { fill: var(--red) }`;

const LOSS_LEGEND =
  "Each dot is a day's loss in dollars, and the line is the value at risk of the evening before. " +
  'Breaches are red; point at one for its date.';

/** One page that loads nothing and runs no script, so it can be mailed and filed. */
export function validationPage(result: Validation): string {
  const title = headline(result);
  const sections = sectionsOf(result).map(
    (section) =>
      `<h2>${section.title}</h2>${tableOf(section)}${paragraphs(section.legend)}${chartsOf(section, result)}`,
  );
  return [
    '<!doctype html><html lang="en"><meta charset="utf-8">',
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    `<title>vixd: ${title}</title><style>${STYLE}</style>`,
    `<h1>${title}</h1>${paragraphs(result.notes)}`,
    ...sections,
    '</html>\n',
  ].join('\n');
}

function tableOf({ columns, rows }: Section): string {
  const rowOf = (tag: string, cells: string[]): string => {
    const shown = cells.map((cell, index) => {
      const style = columns[index].align ?? (cell.endsWith('*') ? 'rejected' : '');
      return `<${tag}${style && ` class="${style}"`}>${escaped(cell)}</${tag}>`;
    });
    return `<tr>${shown.join('')}</tr>`;
  };
  const head = rowOf(
    'th',
    columns.map(({ title }) => title),
  );
  return `<div class="table"><table>${head}${rows.map((row) => rowOf('td', row)).join('')}</table></div>`;
}

function chartsOf({ id }: Section, { fits, hedges, valueAtRisk, confidence }: Validation): string {
  if (id === 'fits') {
    const bars = fits.map(({ underlying, period, inside }) => {
      return {
        label: `${underlying}, ${period}`,
        value: inside ?? 0,
        text: percent(inside),
        isMarked: period === 'all',
      };
    });
    return grid([barChart('Quotes inside bid-ask', bars, { most: 1 })]);
  }
  if (id === 'hedges') {
    const rules = Object.keys(HEDGE_RULES) as (keyof typeof HEDGE_RULES)[];
    const charts = hedges
      .filter(({ period }) => period === 'all')
      .map((row) => {
        const bars = rules.map((rule) => {
          return {
            label: HEDGE_RULES[rule],
            value: row[rule],
            text: fixed(row[rule], 1),
            isMarked: rule === 'configured',
          };
        });
        return barChart(`Strike / future ${row.band}`, bars);
      });
    return grid(charts);
  }
  const books = valueAtRisk.filter(({ method }) => method === id);
  const rates = books.map(({ book, rate }) => ({ label: book, value: rate, text: percent(rate) }));
  return (
    grid([barChart('Days breached, and the share promised', rates, { target: 1 - confidence })]) +
    paragraphs([LOSS_LEGEND]) +
    grid(books.map(({ book, outcomes }) => lossChart(book, outcomes)))
  );
}

function grid(charts: string[]): string {
  return `<div class="charts">${charts.join('\n')}</div>`;
}

function paragraphs(lines: readonly string[]): string {
  return lines.map((line) => `<p>${escaped(line)}</p>`).join('');
}
