import type { VNode } from 'preact';
import { calculationPath, type Question } from '../live/calculation.ts';

/** A calculation's table. The link's address is the one to give a spreadsheet. */
export function CsvLink(props: { name: string; question: Question; of: string }): VNode {
  const title = `Download ${props.of} as CSV`;
  const href = calculationPath(props.name, { ...props.question, format: 'csv' });
  return (
    <a class="download" href={href} download="" title={title} aria-label={title}>
      CSV
    </a>
  );
}
