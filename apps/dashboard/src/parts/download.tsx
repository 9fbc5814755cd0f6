import type { FamilyWithMembers, RecordName } from '@vixd/records';
import type { VNode } from 'preact';
import { useContext } from 'preact/hooks';
import { calculationPath, type Question } from '../live/calculation.ts';
import { ViewContext } from '../past/view.ts';
import { isoSeconds } from '../times.ts';

interface DownloadProps {
  /** A family, such as `etp`, gives all its records in one table. */
  record: RecordName | FamilyWithMembers;
  /** One of the record's `tableNames`. By default, its main one. */
  table?: string;
  /** The link's text, where a panel has several. */
  label?: string;
}

/** A table as CSV, at the page's time. The link's address is the one to give a spreadsheet. */
export function Download({ record, table, label }: DownloadProps): VNode | null {
  const { at } = useContext(ViewContext);
  if (Number.isNaN(at)) return null;
  const query = new URLSearchParams({
    format: 'csv',
    ...(table && { table }),
    ...(at !== undefined && { at: isoSeconds(at) }),
  });
  const name = encodeURIComponent(record).replaceAll('%3A', ':');
  const href = `v1/${at === undefined ? '' : 'archive/'}records/${name}?${query}`;
  return <Link href={href} of={`${table ? `${table} of ` : ''}${record}`} label={label} />;
}

/** The same for a calculation's table. */
export function CsvLink(props: { name: string; question: Question; of: string }): VNode {
  const href = calculationPath(props.name, { ...props.question, format: 'csv' });
  return <Link href={href} of={props.of} />;
}

function Link({ href, of, label }: { href: string; of: string; label?: string }): VNode {
  const title = `Download ${of} as CSV`;
  return (
    <a
      class="download"
      href={href}
      download=""
      title={title}
      aria-label={label ? `${label}: ${title}` : title}
    >
      {label ?? 'CSV'}
    </a>
  );
}
