import { InputError, splitRoot, VX_FUTURE, type IsoDate } from '@vixd/market';
import { attemptRow } from '../cells/bad-row.ts';
import { CellReader } from '../cells/cell-reader.ts';
import type { Skip } from '../file-report.ts';
import { QUOTED_SYMBOLS } from '../markets.ts';
import type { FileHints } from '../read-options.ts';
import type { Reading } from '../reading.ts';
import { readTicker } from '../symbol.ts';

const ADVICE = {
  time: ['quote time', '--as-of "2026-03-05 16:15"'],
  spot: ['spot', '--spot PRICE'],
  underlying: ['underlying', '--underlying TICKER'],
  expiry: ['expiry', '--expiry DATE'],
};

export type Fact = keyof typeof ADVICE;

export interface Supplied {
  time?: string;
  underlying?: string;
  expiry?: IsoDate;
}

const list = new Intl.ListFormat('en-GB');

/** Hands the user's hints to the files that need them. A repeated flag's values go in turn. */
export class Hints {
  readonly #given: FileHints;
  readonly #followed: Set<string>;
  readonly #taken = { time: 0, underlying: 0, expiry: 0 };

  constructor(given: FileHints) {
    this.#given = given;
    const named = (given.underlying ?? []).map((name) => splitRoot(tickerOf(name)).symbol);
    this.#followed = new Set([...QUOTED_SYMBOLS, ...named]);
  }

  /** Undefined for an underlying that is read. */
  unfollowed(symbol: string): Skip | undefined {
    if (this.#followed.has(symbol)) return undefined;
    const detail = `vixd does not follow ${symbol} (--underlying ${symbol} keeps it)`;
    return { reason: 'other-underlying', detail };
  }

  /**
   * What a file lacks, or one message that names every flag still wanted. A spot may yet come
   * from another file, so it is only mentioned beside the rest.
   */
  supply(reading: Reading, lacks: Partial<Record<Fact, boolean>>): Supplied {
    const { asOf, spot } = this.#given;
    const time = lacks.time ? this.#take('time', asOf === undefined ? [] : [asOf]) : undefined;
    const underlying = lacks.underlying
      ? this.#take('underlying', this.#given.underlying)
      : undefined;
    const expiry = lacks.expiry ? this.#take('expiry', this.#given.expiry) : undefined;
    const found = { time, underlying, expiry, spot: spot?.at(0) };
    const missing = (Object.keys(ADVICE) as Fact[]).filter((fact) => lacks[fact] && !found[fact]);
    if (missing.some((fact) => fact !== 'spot')) throw lacking(reading.file, missing);

    const cells = new CellReader(reading);
    return {
      time: time && orRefuse(() => cells.time(time, '--as-of')),
      underlying: underlying && tickerOf(underlying),
      expiry: expiry && orRefuse(() => cells.date(expiry, '--expiry')),
    };
  }

  /** For a lack that only the rows can show: the flag's value, if it was given. */
  offer(reading: Reading, fact: 'time' | 'expiry'): string | undefined {
    const isGiven = fact === 'time' ? this.#given.asOf : this.#given.expiry?.length;
    return isGiven ? this.supply(reading, { [fact]: true })[fact] : undefined;
  }

  /** A sentence for each flag that no file needed, or that more files took than may be meant. */
  remarks(): string[] {
    const { asOf, expiry = [] } = this.#given;
    const notes = [];
    if (asOf !== undefined && this.#taken.time === 0) {
      notes.push('--as-of is not used, because the quotes have times of their own.');
    }
    if (expiry.length > this.#taken.expiry) {
      notes.push(
        `--expiry ${expiry[this.#taken.expiry]} is not used: no file is left that lacks one.`,
      );
    }
    if (expiry.length === 1 && this.#taken.expiry > 1) {
      notes.push(
        `--expiry ${expiry[0]} is used for ${this.#taken.expiry} files. ` +
          'Repeat the flag to give each its own.',
      );
    }
    return notes;
  }

  #take(fact: keyof Supplied, values: string[] = []): string | undefined {
    const turn = this.#taken[fact]++;
    return values.at(values.length === 1 ? 0 : turn);
  }
}

/** The reason for a row that lacks what a flag can give. */
export function askFor(fact: Fact): string {
  const [name, flag] = ADVICE[fact];
  return `there is no ${name}. Give ${flag}`;
}

export function lacking(file: string, facts: Fact[]): InputError {
  const [names, flags] = [0, 1].map((part) => facts.map((fact) => ADVICE[fact][part]));
  const lacks = list.format(names.map((name) => `no ${name}`));
  return new InputError(`${file} has ${lacks}. Give ${list.format(flags)}.`);
}

/** Reads a value that every row depends on, so that a fault in it stops the command. */
export function orRefuse<T extends string | number>(read: () => T): T {
  const value = attemptRow(read);
  if (typeof value === 'object') throw new InputError(`${value.detail}.`);
  return value;
}

function tickerOf(name: string): string {
  const text = name.trim().toUpperCase();
  const symbol = text === VX_FUTURE.symbol ? text : readTicker(text)?.symbol;
  if (symbol === undefined) throw new InputError(`--underlying ${name} is not a ticker.`);
  return symbol;
}
