import type {
  Assessed,
  Coupling,
  CurveDynamics,
  JointChecks,
  JointSlice,
  Slv,
  SlvCurve,
} from '@vixd/records';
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
export function jointReport(record: Assessed<Slv | SlvCurve>): string[] {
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
  const isScaled = parameters.form !== 'local-correlation';
  const links = couplings.length === 0 ? [] : isScaled ? [SCALE] : CORRELATION;
  const note = VXX.slices.length > 0 ? ` and ${tally(VXX.slices)} VXX` : '';
  return [
    `Joint model: ${tally(VIX.slices)} VIX${note} quotes inside bid-ask`,
    `  ${describeForm(record)}, vol-of-vol ` +
      `${model.variance.volOfVol}; ${record.paths.toLocaleString('en-US')} paths, ` +
      `${record.passes} passes, ${fixed(record.fitMs, 0)} ms`,
    ...textTable([...COLUMNS, ...links], rows),
    ...(links.includes(SCALE)
      ? ["  Scale is VXX's volatility over what VIX options alone imply."]
      : []),
    ...('dynamics' in record && record.dynamics ? dynamicsReport(record.dynamics, VIX.slices) : []),
    `  ${describeChecks(checks)}`,
    ...remarks,
  ];
}

function describeForm({ parameters }: Slv | SlvCurve): string {
  const { form, variance, meanReversion, volDecay } = parameters;
  if (form === 'curve') return `curve form, volatility decay ${volDecay}`;
  return `${form} form${variance ? ', Wishart variance' : ''}, mean reversion ${meanReversion}`;
}

/** How the whole-curve form's futures move, which is what spreads and barriers depend on. */
function dynamicsReport(dynamics: CurveDynamics, slices: JointSlice[]): string[] {
  const { expiries, quoted, vols, correlations, legCorrelations } = dynamics;
  const atExpiry = (future: number): number | undefined =>
    legCorrelations[slices.findIndex(({ expiry }) => expiry === expiries[future])];
  const columns: Column<number>[] = [
    { title: 'future', cell: (at) => `${expiries[at]}${quoted[at] ? '' : '*'}`, align: 'left' },
    { title: 'vol today', cell: (at) => percent(vols[at]) },
    { title: 'with first', cell: (at) => fixed(correlations[0][at], 3) },
    { title: 'with next at expiry', cell: (at) => fixed(atExpiry(at), 3) },
  ];
  return [
    ...textTable(columns, [...expiries.keys()]),
    `  The last two columns are correlations.${quoted.every(Boolean) ? '' : ' * Unquoted: its price follows θ(t).'}`,
  ];
}

function largestError({ quotes }: JointSlice): number {
  return quotes.reduce((largest, { standardError }) => Math.max(largest, standardError), 0);
}

function describeChecks({ martingale, halvedStep }: JointChecks): string {
  const halving = halvedStep ? `, halved time step ${fixed(halvedStep.worst, 1)}` : '';
  return `Largest gaps in standard errors: forwards ${fixed(martingale, 1)}${halving}.`;
}
