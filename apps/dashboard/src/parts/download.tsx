import type { FamilyWithMembers, RecordName } from '@vixd/records';
import type { VNode } from 'preact';
import { useContext } from 'preact/hooks';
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
export function Download({ record, table, label = 'CSV' }: DownloadProps): VNode | null {
  const { at } = useContext(ViewContext);
  if (Number.isNaN(at)) return null;
  const query = new URLSearchParams({
    format: 'csv',
    ...(table && { table }),
    ...(at !== undefined && { at: isoSeconds(at) }),
  });
  const name = encodeURIComponent(record).replaceAll('%3A', ':');
  const title = `Download ${table ? `${table} of ` : ''}${record} as CSV`;
  return (
    <a
      class="download"
      href={`v1/${at === undefined ? '' : 'archive/'}records/${name}?${query}`}
      download=""
      title={title}
      aria-label={label === 'CSV' ? title : `${label}: ${title}`}
    >
      {label}
    </a>
  );
}
