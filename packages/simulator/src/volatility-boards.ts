import { leverageOn } from '@vixd/etp';
import { settlementTime } from '@vixd/market';
import { EtpSchedule } from './etp-schedule.ts';
import {
  evenStrikes,
  listedFridays,
  listedVixOptions,
  productStrikes,
  vixStrikes,
} from './listings.ts';
import type { SimulatedProduct } from './products.ts';
import type { Board } from './quoted-chain.ts';
import { SPREAD_RULES, widened, type SpreadRule } from './spread.ts';
import { TablePricing } from './table-pricing.ts';
import type { PricingMarket } from './volatility-view.ts';

interface ProductOptions {
  /** The yearly cost of borrowing its shares. */
  borrow: number;
  weeklyDays: number;
  spread: SpreadRule;
  strikes: (price: number, monthly: boolean) => number[];
}

const even = (from: number, to: number, count: number) => (price: number) =>
  evenStrikes(price, [from, to], count);
const LESS_LIQUID = { weeklyDays: 14, spread: SPREAD_RULES.lessLiquid };
const THIN = { weeklyDays: 0, spread: SPREAD_RULES.thin };

/** VXX costs its fee to borrow. The others are scarcer, and their calls are exercised early. */
const PRODUCT_OPTIONS: Record<string, ProductOptions> = {
  VXX: { borrow: 0.0089, weeklyDays: 42, spread: SPREAD_RULES.liquid, strikes: productStrikes },
  UVXY: { borrow: 0.06, weeklyDays: 28, spread: SPREAD_RULES.liquid, strikes: even(0.45, 2.4, 36) },
  SVXY: { borrow: 0.015, ...LESS_LIQUID, strikes: even(0.55, 1.25, 16) },
  UVIX: { borrow: 0.09, ...LESS_LIQUID, strikes: even(0.35, 2.2, 24) },
  SVIX: { borrow: 0.03, ...LESS_LIQUID, strikes: even(0.45, 1.4, 20) },
  VIXY: { borrow: 0.045, ...THIN, strikes: even(0.65, 1.7, 11) },
  VXZ: { borrow: 0.02, ...THIN, strikes: even(0.8, 1.35, 10) },
  VIXM: { borrow: 0.025, ...THIN, strikes: even(0.8, 1.35, 8) },
};

export function vixBoard(market: PricingMarket): Board {
  const { calendar, path, spreadScale } = market;
  return {
    listings: (date) =>
      listedVixOptions(calendar, date).map(({ expiry, monthly }) => ({
        symbol: 'VIX',
        expiry,
        strikes: () => vixStrikes(monthly),
        open() {
          const settlesAt = settlementTime('VIX', expiry);
          const rule = monthly ? SPREAD_RULES.monthlyVix : SPREAD_RULES.weeklyVix;
          const pricing = new TablePricing(market, {
            settlesAt,
            legsAt: () => [{ settlesAt, share: 1 }],
            price: () => path.forward(settlesAt),
          });
          return { settlesAt, spread: widened(rule, spreadScale), pricing };
        },
      })),
  };
}

export function productBoard(market: PricingMarket, product: SimulatedProduct): Board {
  const { calendar, path, spreadScale } = market;
  const { symbol } = product.terms;
  const { borrow, weeklyDays, spread, strikes } = PRODUCT_OPTIONS[symbol];
  const schedule = new EtpSchedule(calendar, product.terms, product.nav.date);
  const now = { price: 0, leverage: 1 };
  return {
    prepare(tradeDate) {
      now.price = product.fairValue(path, tradeDate);
      now.leverage = leverageOn(product.terms, tradeDate);
    },
    listings(date) {
      const price = product.fairValue(path, calendar.nextTradingDay(date));
      return listedFridays(calendar, date, { weeklyDays }).map(({ expiry, monthly }) => ({
        symbol,
        expiry,
        strikes: () => strikes(price, monthly),
        open() {
          const settlesAt = settlementTime(symbol, expiry);
          const pricing = new TablePricing(market, {
            settlesAt,
            legsAt: (time) => schedule.legsAt(time, path),
            price: () => now.price,
            product: { borrow, leverage: () => now.leverage },
          });
          return { settlesAt, spread: widened(spread, spreadScale), pricing };
        },
      }));
    },
  };
}
