import { join } from 'node:path';
import {
  findOptionSpec,
  InputError,
  isoTime,
  splitRoot,
  standardCalendar,
  type Instant,
  type IsoDate,
} from '@vixd/market';
import {
  familyOf,
  isRecordName,
  smileRecordsOf,
  termsOfSmile,
  USUAL_FAMILIES,
  type Published,
  type RecordName,
  type RecordSet,
  type Status,
} from '@vixd/records';
import { figuresAt, isHeadline } from './figures.ts';
import {
  dayOf,
  daysIn,
  EARLIEST_CLOSE_MS,
  isNearClose,
  LATEST_CLOSE_MS,
  type Market,
} from './layout.ts';
import type { Span } from './parquet-input.ts';
import { Partition } from './partition.ts';
import { RecordLookup } from './record-lookup.ts';
import {
  FIGURES,
  isCurrent,
  RECORDS,
  type FigureRow,
  type RecordRow,
  type Table,
  type Timed,
} from './tables.ts';

export interface Point {
  /** Market time. */
  asOf: string;
  /** Null while the figure was unknown. */
  value: number | null;
  status: Status;
}

export interface SeriesOptions extends Span {
  /** Keeps the last point of each such step of market time, or each day's close. Every one by default. */
  every?: number | 'close';
  /** A series of more points than this is refused. */
  limit?: number;
}

/** By record, and then by figure: `figures.curve['points.2026-10-21.forward']`. */
export type ClosingFigures = Partial<Record<RecordName, Record<string, number>>>;

/** A record is sought on the day asked for, and on this many trading days before it. */
const DAYS_BACK = 5;

/** What was published in one market of an archive. */
export class ArchivedRecords {
  readonly #root: string;
  readonly #market: Market;
  readonly #lookup = new RecordLookup();

  constructor(root: string, market: Market) {
    [this.#root, this.#market] = [root, market];
  }

  /** The days that have whole records, oldest first. */
  days(): Promise<IsoDate[]> {
    return daysIn(join(this.#root, this.#market, RECORDS.name));
  }

  /** The last market time at which a record was current, or else of any record. */
  async lastTime(): Promise<Instant | undefined> {
    const day = (await this.days()).at(-1);
    if (day === undefined) return undefined;
    const rows: RecordRow[][] = [];
    for (const family of await this.#partition(RECORDS, day).stems()) {
      const partition = this.#partition(RECORDS, day, family);
      for await (const found of partition.rows({ columns: ['status'] })) rows.push(found);
    }
    const current = rows.flat().filter(({ status }) => isCurrent(status));
    const chosen = current.length > 0 ? current : rows.flat();
    return chosen.reduce((last, { time }) => Math.max(last, time), 0);
  }

  /** A record as it stood at a market time. It is marked stale if the archive has a gap there. */
  async at<Name extends RecordName>(
    name: Name,
    time: Instant,
  ): Promise<Published<Name> | undefined> {
    return (await this.allAt(time, [name]))[name];
  }

  /** The same for several. `names` are records or whole families, and all of them by default. */
  async allAt(time: Instant, names: readonly string[] = USUAL_FAMILIES): Promise<RecordSet> {
    const found = await this.#smilesAt(time, names);
    for (const family of new Set(names.map((name) => familyOf(name as RecordName)))) {
      const wants = (name: RecordName): boolean =>
        isRecordName(name) && (names.includes(name) || names.includes(family));
      let day = dayOf(time);
      for (let back = 0; back <= DAYS_BACK; back++) {
        const records = await this.#lookup.at(this.#partition(RECORDS, day, family), time, wants);
        for (const [name, record] of records) if (record) Object.assign(found, { [name]: record });
        if (records.size > 0) break;
        day = standardCalendar.previousTradingDay(day);
      }
    }
    return found;
  }

  /**
   * A figure through time, oldest first. A headline figure has every change; any other number in a
   * record, such as `slices.2026-10-21.atmVol`, has the moments at which the record was kept.
   */
  async series(name: RecordName, figure: string, options: SeriesOptions = {}): Promise<Point[]> {
    const { from = -Infinity, to = Infinity, every, limit = Infinity } = options;
    if (familyOf(name) === 'smile') {
      const { root, expiry } = termsOfSmile(name);
      const { symbol } = splitRoot(root);
      const slice = (findOptionSpec(symbol)?.roots.length ?? 1) > 1 ? `${root}:${expiry}` : expiry;
      throw new InputError(`Ask smiles:${symbol} for that series, as in slices.${slice}.atmVol.`);
    }
    const [first, last] = [from > 0 ? dayOf(from) : '', to < Infinity ? dayOf(to) : '9999'];
    const table = isHeadline(name, figure) ? FIGURES : RECORDS;
    const days = await daysIn(join(this.#root, this.#market, table.name));
    const points: Point[] = [];
    for (const day of days.filter((one) => one >= first && one <= last)) {
      const rows =
        every === 'close'
          ? await this.#closingRows(day, name, figure)
          : await this.#rowsOf(day, name, figure, { from, to }, every);
      for (const { time, value = null, status } of rows) {
        if (time >= from && time <= to) points.push({ asOf: isoTime(time), value, status });
      }
      if (points.length > limit) {
        throw new InputError(
          `That series has over ${limit} points. Ask for a shorter span or a longer step.`,
        );
      }
    }
    return points;
  }

  /** The days that have headline figures. Retention leaves these. */
  figureDays(): Promise<IsoDate[]> {
    return daysIn(join(this.#root, this.#market, FIGURES.name));
  }

  /** A day's headline figures at its close. One that was stale or unknown then is left out. */
  async closingFigures(day: IsoDate, families?: readonly string[]): Promise<ClosingFigures> {
    const figures: ClosingFigures = {};
    for (const family of families ?? (await this.#partition(FIGURES, day).stems())) {
      const { rows } = await this.#partition(FIGURES, day, family).latest();
      for (const { name, figure, value } of nearestClose(rows, day)) {
        if (value !== undefined) (figures[name] ??= {})[figure] = value;
      }
    }
    return figures;
  }

  /** No `smile` is kept. Each is cut from its underlying's `smiles`. */
  async #smilesAt(time: Instant, names: readonly string[]): Promise<RecordSet> {
    if (!names.some((name) => familyOf(name as RecordName) === 'smile')) return {};
    const smiles = Object.entries(smileRecordsOf(await this.allAt(time, ['smiles'])));
    return Object.fromEntries(
      smiles.filter(([name]) => names.includes('smile') || names.includes(name)),
    ) as RecordSet;
  }

  async #closingRows(day: IsoDate, name: RecordName, figure: string): Promise<FigureRow[]> {
    if (isHeadline(name, figure)) {
      const { rows } = await this.#partition(FIGURES, day, familyOf(name)).latest();
      return nearestClose(rows, day).filter((row) => row.name === name && row.figure === figure);
    }
    const close = standardCalendar.closeTime(day);
    const span = { from: close - EARLIEST_CLOSE_MS, to: close + LATEST_CLOSE_MS };
    return nearestClose(await this.#rowsOf(day, name, figure, span), day);
  }

  async #rowsOf(
    day: IsoDate,
    name: RecordName,
    figure: string,
    span: Span,
    stepMs = 1,
  ): Promise<FigureRow[]> {
    const byStep = new Map<number, FigureRow>();
    const keep = (row: FigureRow): void => {
      const step = Math.ceil(row.time / stepMs);
      if (row.time >= (byStep.get(step)?.time ?? -Infinity)) byStep.set(step, row);
    };
    const family = familyOf(name);
    if (isHeadline(name, figure)) {
      const selection = { ...span, where: { name, figure } };
      for await (const rows of this.#partition(FIGURES, day, family).rows(selection)) {
        rows.forEach(keep);
      }
    } else {
      const selection = { ...span, where: { name } };
      for await (const rows of this.#partition(RECORDS, day, family).rows(selection)) {
        for (const { time, record: text } of rows) {
          const record = JSON.parse(text ?? 'null') as Published | null;
          const [found] = record ? figuresAt(record, figure) : [];
          if (!record || !found) continue;
          keep({ time, name, figure, value: found[1] ?? undefined, status: record.status });
        }
      }
    }
    return [...byStep.values()].sort((a, b) => a.time - b.time);
  }

  #partition<Row extends Timed>(table: Table<Row>, day: IsoDate, stem?: string): Partition<Row> {
    return new Partition(this.#root, { market: this.#market, table, day, stem });
  }
}

/** For each figure, its last current value in the hour up to the close, or else the nearest after. */
function nearestClose(rows: readonly FigureRow[], day: IsoDate): FigureRow[] {
  const close = standardCalendar.closeTime(day);
  const distance = ({ time }: FigureRow): number =>
    time <= close ? close - time : EARLIEST_CLOSE_MS + time - close;
  const nearest = new Map<string, FigureRow>();
  for (const row of rows) {
    if (!isNearClose(row.time, close) || !isCurrent(row.status)) continue;
    const key = `${row.name} ${row.figure}`;
    const held = nearest.get(key);
    if (!held || distance(row) <= distance(held)) nearest.set(key, row);
  }
  return [...nearest.values()];
}
