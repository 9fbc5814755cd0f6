import type { Assessed, Coupling, JointChecks, JointSlice, Slv } from '@vixd/records';
import { fixed, percent, textTable, type Column } from '../text-table.ts';
import { tally } from './surfaces.ts';

interface Row {
  symbol: string;
  slice: JointSlice;
  coupling?: Coupling;
}

const COLUMNS: Column<Row>[] = [
  { title: 'market', cell: ({ symbol }) => symbol, align: 'left' },
  { title: 'expiry', cell: ({ slice }) => slice.expiry, align: 'left' },
  { title: 'atm vol', cell: ({ slice }) => percent(slice.atmVol) },
  { title: 'in bid-ask', cell: ({ slice }) => tally([slice]) },
  { title: 'std error', cell: ({ slice }) => fixed(largestError(slice), 4) },
];

const SCALE: Column<Row> = { title: 'scale', cell: ({ coupling }) => fixed(coupling?.scale) };
const CORRELATION: Column<Row>[] = [
  { title: 'correlation', cell: ({ coupling }) => fixed(coupling?.correlation) },
  { title: 'clipped', cell: ({ coupling }) => percent(coupling?.clipped, 0) },
];

/** The joint fit by expiry, with what it took to fit VXX, its checks and its conflicts. */
export function jointReport(record: Assessed<Slv>): string[] {
  const { VIX, VXX, parameters, couplings, checks, model } = record;
  const remarks = [
    ...record.reasons.map((reason) => `  ! ${reason}`),
    ...record.notes.map((note) => `  ${note}`),
  ];
  if (model === null || checks === null) return ['Joint model: unavailable', ...remarks];

  const rows = [
    ...VIX.slices.map((slice) => ({ symbol: 'VIX', slice })),
    ...VXX.slices.map((slice, index) => ({ symbol: 'VXX', slice, coupling: couplings[index] })),
  ];
  const isScaled = parameters.form === 'scaled';
  const links = couplings.length === 0 ? [] : isScaled ? [SCALE] : CORRELATION;
  const note = VXX.slices.length > 0 ? ` and ${tally(VXX.slices)} VXX` : '';
  return [
    `Joint model: ${tally(VIX.slices)} VIX${note} quotes inside bid-ask`,
    `  ${parameters.form} form, mean reversion ${model.meanReversion}, vol-of-vol ` +
      `${model.variance.volOfVol}; ${record.paths.toLocaleString('en-US')} paths, ` +
      `${record.passes} passes, ${fixed(record.fitMs, 0)} ms`,
    ...textTable([...COLUMNS, ...links], rows),
    ...(links.includes(SCALE)
      ? ["  Scale is VXX's volatility over what VIX options alone imply."]
      : []),
    `  ${describeChecks(checks)}`,
    ...remarks,
  ];
}

function largestError({ quotes }: JointSlice): number {
  return quotes.reduce((largest, { standardError }) => Math.max(largest, standardError), 0);
}

function describeChecks({ martingale, halvedStep }: JointChecks): string {
  const halving = halvedStep ? `, halved time step ${fixed(halvedStep.worst, 1)}` : '';
  return `Largest gaps in standard errors: forwards ${fixed(martingale, 1)}${halving}.`;
}
