// Prints data/sample/market.jsonl. The README in that folder has the command.
import { formatEvent, newYorkTime, standardCalendar as calendar } from '@vixd/market';
import { SimulatedMarket } from '@vixd/simulator';

const PREVIOUS_CLOSE = calendar.closeTime('2026-03-04');
const NOW = newYorkTime('2026-03-05', 11);

/** A few monthly expiries keep the file small. */
const FUTURE_EXPIRIES = calendar.monthlyExpiriesAfter('2026-03-04', 7);
const OPTION_EXPIRIES = {
  VIX: ['2026-03-18', '2026-04-15', '2026-05-19'],
  VXX: ['2026-03-20', '2026-04-17'],
};
const PRODUCTS = ['VXX', 'UVXY', 'SVXY'];

function isKept({ kind, symbol, expiry }) {
  if (kind === 'option') return OPTION_EXPIRIES[symbol]?.includes(expiry);
  if (kind === 'etp' || kind === 'nav') return PRODUCTS.includes(symbol);
  return expiry === undefined || FUTURE_EXPIRIES.includes(expiry);
}

const market = new SimulatedMarket({ seed: 1, regime: 'calm', start: PREVIOUS_CLOSE, calendar });
const yesterday = market.opening();
market.advanceTo(NOW);
const today = market.opening().filter(({ time }) => time === NOW);
for (const quote of [...yesterday, ...today].filter(isKept)) console.log(formatEvent(quote));
