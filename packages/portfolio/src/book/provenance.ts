import { optionSpec, SPX_OPTIONS, type IsoDate } from '@vixd/market';
import {
  markBehind,
  markDegraded,
  markStale,
  ownReasons,
  withDelayOf,
  withFlaggedInputs,
  type FlaggedInput,
  type Published,
  type RecordName,
  type RecordSet,
  type Smiles,
  type Verdict,
} from '@vixd/records';
import { equityKeyOf } from '../market/equity-prices.ts';
import { instrumentsOf } from '../positions/contracts.ts';
import { isEquity, needsJointModel, productOf, type Instrument } from '../positions/instrument.ts';
import type { PositionBook } from '../positions/position.ts';
import { pathModelName } from '../pricing/joint-model.ts';

type Input = Pick<FlaggedInput, 'kind' | 'symbol' | 'expiry'>;

/** A book's figures should not be buried under its inputs' reasons; those records list the rest. */
const REASONS_PER_INPUT = 2;

const inputsByBook = new WeakMap<PositionBook, Map<RecordName, Instrument[]>>();

/** The same verdict, no better than those of the records and the quotes that the book rests on. */
export function inheritVerdicts(own: Verdict, book: PositionBook, records: RecordSet): Verdict {
  let verdict = own;
  for (const [source, users] of inputsOfBook(book)) {
    const isJoint = source === 'slv';
    const name = isJoint ? pathModelName(records) : source;
    const record = records[name];
    // SPX's options stand behind ES and SPY only when those have no quotes.
    const isFallback = (one: Instrument): boolean =>
      name !== 'equity' && isEquity(one) && isQuoted(one, records);
    if (!record || users.every(isFallback)) continue;
    const instruments = users.filter((one) => !isFallback(one));
    verdict = withDelayOf(verdict, [record]);
    const doubts = doubtsOf(record);
    if (record.status === 'ok' && doubts.length === 0) continue;

    const isUsed = (input: Input): boolean =>
      isJoint || instruments.some((instrument) => restsOn(instrument, input, records));
    const flagged = record.flaggedInputs ?? [];
    const used = flagged.filter(isUsed);
    verdict = withFlaggedInputs(verdict, used, () => record.status === 'stale');
    verdict = markBehind(verdict, record.behindSeconds);

    const elsewhere = flagged.flatMap((input) => (isUsed(input) ? [] : (input.expiry ?? [])));
    const reasons = ownReasons(record);
    // A stale feed gives every input the same reason, which then needs no name.
    if (record.status === 'stale' && reasons[0] === record.reasons[0]) {
      verdict = markStale(verdict, reasons[0] ?? `${name} is stale.`);
    } else if (name !== 'curve' && record.status !== 'unavailable') {
      // The curve's own reasons are about the model, and the smiles repeat them.
      const isHeld = (expiry: IsoDate): boolean =>
        isUsed({ kind: 'options', symbol: name.split(':')[1], expiry });
      const held = doubts.filter(({ expiries }) => expiries.some(isHeld));
      const general = reasons.filter(
        (one) =>
          !doubts.some(({ reason }) => reason === one) &&
          !elsewhere.some((expiry) => one.includes(expiry)),
      );
      const named = [...held.map(({ reason }) => reason), ...general]
        .slice(0, REASONS_PER_INPUT)
        .map((reason) => `${name}: ${reason}`);
      verdict = markDegraded(verdict, ...named);
    }
  }
  return verdict;
}

function doubtsOf(record: Published): NonNullable<Smiles['doubts']> {
  return (record as Partial<Smiles>).doubts ?? [];
}

function restsOn(instrument: Instrument, input: Input, records: RecordSet): boolean {
  const { kind, symbol, expiry } = input;
  if (kind === 'feed') return true;
  const product = productOf(instrument);
  if (isEquity(instrument)) return equityRestsOn(instrument, input, records);
  if (kind === 'etp') return symbol === product;
  const isBarrier = instrument.kind === 'barrier';
  if (expiry === null) return isBarrier && product === undefined;

  const dates = instrument.kind === 'share' ? [] : [instrument.expiry];
  if (instrument.kind === 'spread') dates.push(instrument.far);
  const isReadFor = (listed: readonly { expiry: IsoDate }[] = []): boolean =>
    dates.some((date) => (isBarrier && expiry < date) || isReadAt(date, expiry, listed));
  if ('right' in instrument && kind === 'options' && symbol === instrument.symbol) {
    if (isReadFor(records[`smiles:${symbol}`]?.slices)) return true;
  }
  // What is left is the curve: options count only where they stand in for a future.
  const points = records.curve?.points ?? [];
  const isFuture = points.some((point) => point.expiry === expiry && point.source === 'future');
  if (kind === 'options' && (isFuture || optionSpec(symbol ?? '').forward !== 'future'))
    return false;
  if (product === undefined) return isReadFor(points);
  return records[`etp:${product}`]?.holdings.some((leg) => leg.expiry === expiry) ?? false;
}

function equityRestsOn(instrument: Instrument, input: Input, records: RecordSet): boolean {
  const { kind, expiry } = input;
  const smiles = records[`smiles:${SPX_OPTIONS.symbol}`]?.slices ?? [];
  if (isQuoted(instrument, records)) return equityKeyOf(input) === productOf(instrument);
  if (kind === 'index') return smiles.length === 0;
  if (kind !== 'options') return false;
  const date = instrument.kind === 'share' ? smiles.at(0)?.expiry : instrument.expiry;
  return expiry === null || (date !== undefined && isReadAt(date, expiry, smiles));
}

/** Whether it is an ES future, or SPY, with a quote of its own. */
function isQuoted(instrument: Instrument, { equity }: RecordSet): boolean {
  if (instrument.kind === 'share') return Boolean(equity?.fund);
  const isListed = ({ expiry }: { expiry: IsoDate }): boolean => expiry === instrument.expiry;
  return instrument.kind === 'future' && (equity?.futures.some(isListed) ?? false);
}

/** Whether the figure for `date` is read from `expiry`: its own, or a neighbour if it is not listed. */
function isReadAt(date: IsoDate, expiry: IsoDate, listed: readonly { expiry: IsoDate }[]): boolean {
  if (date === expiry || listed.some((one) => one.expiry === date)) return date === expiry;
  const before = listed.findLast((one) => one.expiry < date);
  return [before, listed.find((one) => one.expiry > date)].some((one) => one?.expiry === expiry);
}

/** Each record that a book is priced from, with the instruments that use it. */
function inputsOfBook(book: PositionBook): Map<RecordName, Instrument[]> {
  let inputs = inputsByBook.get(book);
  if (inputs) return inputs;
  inputsByBook.set(book, (inputs = new Map<RecordName, Instrument[]>()));
  for (const instrument of instrumentsOf([book])) {
    for (const name of inputsOf(instrument)) {
      if (!inputs.get(name)?.push(instrument)) inputs.set(name, [instrument]);
    }
  }
  return inputs;
}

function inputsOf(instrument: Instrument): RecordName[] {
  if (isEquity(instrument)) {
    const smiles = `smiles:${SPX_OPTIONS.symbol}` as const;
    return 'strike' in instrument ? [smiles] : ['equity', smiles];
  }
  if (instrument.kind === 'future') return ['curve'];
  if (instrument.kind === 'share') return ['curve', `etp:${instrument.symbol}`];
  const smiles = `smiles:${instrument.symbol}` as const;
  return needsJointModel(instrument) ? ['curve', smiles, 'slv'] : ['curve', smiles];
}
