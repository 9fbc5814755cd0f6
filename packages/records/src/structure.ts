import type { Status } from './envelope.ts';
import type { ModelRange } from './model-range.ts';
import type { PositionRisk, Risk } from './risk.ts';

type LegRisk = Pick<
  PositionRisk,
  | 'value'
  | 'delta'
  | 'gamma'
  | 'vega'
  | 'theta'
  | 'vol'
  | 'equityDelta'
  | 'equityGamma'
  | 'equityVega'
>;

/** Prices are of one unit, in points. The other figures are of the whole leg, in dollars. */
export interface PricedLeg extends LegRisk {
  product: string;
  description: string;
  quantity: number;
  multiplier: number;
  /** The model's. */
  price: number;
  /** Null where the market has no such side. */
  bid: number | null;
  ask: number | null;
  /** Null if none was given. The model's price then serves. */
  tradePrice: number | null;
  status: Status;
  /** Why its price or its quote is in doubt. */
  doubt: string | null;
}

/** In dollars, and null where it is not known. */
export type Extreme = number | 'unbounded' | null;

/** Profit in dollars, against the level of one price. */
export interface Payoff {
  underlying: string;
  level: number;
  /** The first of the legs' expiries. Null if none expires. */
  expiry: string | null;
  /** Whether that one price alone fixes the profit then. */
  isExact: boolean;
  points: { level: number; today: number; expiry: number | null }[];
  breakEvens: number[];
  largestGain: Extreme;
  largestLoss: Extreme;
  /** As the options' prices imply it. Null where no one smile gives it. */
  chanceOfProfit: number | null;
  isChanceApproximate: boolean;
  /** What the figures assume, and why any is missing. */
  assumptions: string[];
}

type Sensitivities = Pick<
  Risk,
  | 'value'
  | 'smileDynamics'
  | 'delta'
  | 'netDelta'
  | 'blackNetDelta'
  | 'gamma'
  | 'blackGamma'
  | 'vega'
  | 'theta'
  | 'thetaToClose'
  | 'nextClose'
  | 'equity'
  | 'products'
  | 'unknown'
>;

/** The price of one package, and the risk of them all in dollars. */
export interface ProductPrice extends Sensitivities {
  product: string;
  description: string;
  model: 'market' | 'local-vol' | 'joint';
  /** Negative for a credit. */
  price: number;
  standardError: number | null;
  /** Null unless the price depends on the model, and its range has been measured. */
  range: Pick<ModelRange, 'low' | 'high'> | null;
  modelRange: ModelRange | null;
  /** Of the joint model, if that gave the price. */
  form: string | null;
  multiplier: number;
  forward: number | null;
  t: number | null;
  vol: number | null;
  /** For a barrier: the same option without it. */
  plainPrice: number | null;
}

export interface StructurePrice extends ProductPrice {
  /** Of the price, the bid and the ask. Dollars where the legs' points cannot be added. */
  unit: 'points' | 'dollars';
  /** How many times the legs hold their smallest whole ratio. */
  packages: number;
  /** From each leg's own market. Null if a leg lacks the side that it needs. */
  bid: number | null;
  ask: number | null;
  /** What the payoff's profit is measured from, in dollars. */
  cost: number;
  legs: PricedLeg[];
  /** Null if it cannot be drawn, as a note then says. */
  payoff: Payoff | null;
}
