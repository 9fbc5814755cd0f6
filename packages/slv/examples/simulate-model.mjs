// Prices the options of an slv record from its stored model alone, with no code of vixd's.
//   vixd calibrate QUOTES --slv --json | node simulate-model.mjs [PATHS]
// It takes plain Euler steps, so they are much shorter than the ones that vixd needs.
import { readFileSync } from 'node:fs';

const { slv } = JSON.parse(readFileSync(0, 'utf8'));
const { levels, slabs, futures, meanReversion, largestVol, variance: cir } = slv.model;
if (slv.model.version !== 1) throw new Error('This script reads version 1 of the model.');
const paths = Number(process.argv[2] ?? 20_000);
const STEPS_FOR_EACH = 4;

let seed = 1;
const uniform = () => (seed = (seed * 48_271) % 2_147_483_647) / 2_147_483_647;
const normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());

function lookUp(table, level) {
  let [low, high] = [0, levels.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (levels[middle] <= level) low = middle;
    else high = middle;
  }
  const share = Math.min(Math.max((level - levels[low]) / (levels[high] - levels[low]), 0), 1);
  return table[low] + share * (table[high] - table[low]);
}

function future(particle, index, t) {
  const copy = index % 2 === 0 ? particle.even : particle.odd;
  return (
    futures[index].forward * (1 + (copy - 1) * Math.exp(-meanReversion * (futures[index].t - t)))
  );
}

function basket(particle, { front, frontWeight }, t) {
  return (
    frontWeight * future(particle, front, t) + (1 - frontWeight) * future(particle, front + 1, t)
  );
}

function step(particle, slab, t, dt) {
  const { etp, v } = particle;
  const scale = Math.sqrt(Math.max(v, 0)) * (slab.scales ? lookUp(slab.scales, etp) : 1);
  const rho = slab.correlations ? lookUp(slab.correlations, etp) : slv.model.correlation;
  const sum = normal();
  const common = Math.sqrt((1 + rho) / 2) * sum;
  const apart = Math.sqrt((1 - rho) / 2) * normal();
  const move = (copy, vols, z) => {
    const deviation = Math.min(scale * lookUp(vols, copy), largestVol) * Math.sqrt(dt);
    return (
      1 + (copy * Math.exp(deviation * (z - deviation / 2)) - 1) * Math.exp(-meanReversion * dt)
    );
  };

  const before = basket(particle, slab, t);
  particle.even = move(particle.even, slab.evenVols, common + apart);
  particle.odd = move(particle.odd, slab.oddVols, common - apart);
  particle.etp *= basket(particle, slab, t + dt) / before;
  const z = cir.correlation * sum + Math.sqrt(1 - cir.correlation ** 2) * normal();
  particle.v +=
    cir.speed * (cir.level - v) * dt + cir.volOfVol * Math.sqrt(Math.max(v, 0) * dt) * z;
}

/** Every quote as a European option. Calls come from puts by parity, which has less noise. */
function priceSlice(symbol, { expiry, forward, discount, quotes }, prices) {
  return quotes.map(({ strike, right }) => {
    const puts = prices.map((price) => discount * Math.max(strike - price, 0));
    const put = puts.reduce((sum, payoff) => sum + payoff) / paths;
    const error = Math.sqrt(puts.reduce((sum, payoff) => sum + (payoff - put) ** 2, 0)) / paths;
    const price = right === 'P' ? put : put + discount * (forward - strike);
    return { symbol, expiry, strike, right, price, error };
  });
}

const particles = Array.from({ length: paths }, () => ({ even: 1, odd: 1, v: 1, etp: 1 }));
const results = slabs.flatMap((slab, index) => {
  const from = slabs[index - 1]?.to ?? 0;
  const steps = STEPS_FOR_EACH * slab.steps;
  const dt = (slab.to - from) / steps;
  for (const particle of particles) {
    for (let done = 0; done < steps; done++) step(particle, slab, from + done * dt, dt);
  }
  return ['VIX', 'VXX'].flatMap((symbol) => {
    const slice = slv[symbol].slices.find(({ t }) => t === slab.to);
    const priceOf = (particle) =>
      symbol === 'VIX' ? future(particle, slab.front, slab.to) : slice.forward * particle.etp;
    return slice ? priceSlice(symbol, slice, particles.map(priceOf)) : [];
  });
});
console.log(JSON.stringify(results));
