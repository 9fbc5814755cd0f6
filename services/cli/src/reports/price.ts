import type { ProductPrice } from '@vixd/portfolio';
import type { Assessed } from '@vixd/records';
import { fixed, percent } from '../text-table.ts';
import { modelRangeLines } from './model-range.ts';

const MODELS = {
  market: 'from the market',
  'local-vol': 'under the local volatility',
  joint: 'simulated under the joint model',
};

export function priceReport(priced: Assessed<ProductPrice>, asOf: string): string[] {
  const { price, standardError, plainPrice, forward, t, vol } = priced;
  const error = standardError === null ? '' : `, standard error ${fixed(standardError, 4)}`;
  const beside = (black: number, adjusted: number): string =>
    `${fixed(adjusted)}${black === adjusted ? '' : ` (Black ${fixed(black)})`}`;
  const terms: [string, string | false][] = [
    [
      'price',
      `${fixed(price, 4)}${error}, ${MODELS[priced.model]}${priced.form ? `, ${priced.form} form` : ''}`,
    ],
    ['without barrier', plainPrice !== null && fixed(plainPrice, 4)],
    ['forward', forward !== null && `${fixed(forward, 3)} in ${fixed(365 * (t ?? 0), 1)} days`],
    ['volatility', vol !== null && percent(vol, 2)],
  ];
  const { equity } = priced;
  const sensitivities: [string, string][] = equity
    ? [
        ['SPX delta/pt', fixed(equity.delta)],
        ['SPX gamma/pt', fixed(equity.gamma, 4)],
        ['SPX vega/pt', fixed(equity.vega)],
      ]
    : [
        ['delta/pt', beside(priced.blackNetDelta, priced.netDelta)],
        ...priced.delta.map((rung): [string, string] => [
          `  ${rung.expiry}`,
          fixed(rung.dollarsPerPoint),
        ]),
        ...priced.products.map((one): [string, string] => [
          `  ${one.symbol} shares`,
          fixed(one.shares),
        ]),
        ['gamma/pt', beside(priced.blackGamma, priced.gamma)],
        ['vega/pt', fixed(priced.vega)],
      ];
  const risks: [string, string | false][] = [
    ['value', fixed(priced.value)],
    ...sensitivities,
    ['theta/day', fixed(priced.theta)],
    ['theta to close', fixed(priced.thetaToClose)],
  ];
  return [
    `${priced.description} at ${asOf}: ${priced.status}`,
    ...priced.reasons.map((reason) => `  ! ${reason}`),
    ...labelled(terms),
    '',
    ...(priced.modelRange
      ? [...modelRangeLines(priced.modelRange, (one) => fixed(one, 4)), '']
      : []),
    `One contract of ${priced.multiplier}, in dollars`,
    ...labelled(risks),
    ...priced.notes.map((note) => `Note: ${note}`),
  ];
}

function labelled(lines: [label: string, text: string | false][]): string[] {
  return lines.flatMap(([label, text]) => (text ? `  ${label.padEnd(17)}${text}` : []));
}
