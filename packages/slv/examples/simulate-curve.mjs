// Prices the options of an slv:curve record from its stored model, by docs/joint-model.md alone.
//   vixd calibrate QUOTES --slv --form curve --json | node simulate-curve.mjs [PATHS]
// It takes plain Euler steps, so they are much shorter than the ones that vixd needs.
import { readFileSync } from 'node:fs';

const input = JSON.parse(readFileSync(0, 'utf8'));
const record = input.slv ?? input;
const { model } = record;
if (model.version !== 2) throw new Error('This script reads version 2 of the model.');
const { levels, slabs, futures, volDecay, largestVol, variance: cir } = model;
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

/** Rows that turn independent draws into ones with these correlations. */
function loadingsOf(correlations) {
  const rows = [];
  for (const [i, wanted] of correlations.entries()) {
    const row = (rows[i] = []);
    for (let j = 0; j <= i; j++) {
      const left = row.reduce((rest, loading, k) => rest - loading * rows[j][k], wanted[j]);
      row.push(j === i ? Math.sqrt(left) : left / rows[j][j]);
    }
  }
  return rows;
}

/** By rank, each future's table in a slab. Futures that VXX never holds move no listed option. */
function tablesOf(slab, from) {
  const live = futures.slice(slab.front, slabs.at(-1).front + 2);
  return live.map(({ t, skew, frontSkew }, rank) => {
    const days = 365 * (t - (from + slab.to) / 2);
    const vol = slab.vol * (75 / (days + 45)) ** volDecay;
    const power = rank === 0 ? 1 - slab.frontWeight : 0;
    return levels.map((_, node) => vol * skew[node] * frontSkew[node] ** power);
  });
}

function basket({ x }, { front, frontWeight }) {
  const [near, far] = [
    futures[front].forward * x[front],
    futures[front + 1].forward * x[front + 1],
  ];
  return frontWeight * near + (1 - frontWeight) * far;
}

function step(particle, slab, { tables, loadings, dt }) {
  const { x, etp, v } = particle;
  const scale = Math.sqrt(Math.max(v, 0)) * (slab.scales ? lookUp(slab.scales, etp) : 1);
  const draws = tables.map(normal);
  const shocks = tables.map((_, rank) =>
    loadings[rank].reduce((sum, loading, k) => sum + loading * draws[k], 0),
  );

  const before = basket(particle, slab);
  tables.forEach((table, rank) => {
    const vol = Math.min(scale * lookUp(table, x[slab.front + rank]), largestVol);
    x[slab.front + rank] *= Math.exp(vol * Math.sqrt(dt) * shocks[rank] - (vol * vol * dt) / 2);
  });
  particle.etp *= basket(particle, slab) / before;
  const sum = (shocks[0] + shocks[1]) / Math.sqrt(2 + 2 * loadings[1][0]);
  const z = cir.correlation * sum + Math.sqrt(1 - cir.correlation ** 2) * normal();
  particle.v +=
    cir.speed * (cir.level - v) * dt + cir.volOfVol * Math.sqrt(Math.max(v, 0) * dt) * z;
}

/** Every quote as a European option. Calls come from puts by parity, which has less noise. */
function priceSlice(symbol, { expiry, forward, discount, quotes }, ends) {
  return quotes.map(({ strike, right }) => {
    const puts = ends.map((level) => discount * Math.max(strike - forward * level, 0));
    const put = puts.reduce((sum, payoff) => sum + payoff) / paths;
    const error = Math.sqrt(puts.reduce((sum, payoff) => sum + (payoff - put) ** 2, 0)) / paths;
    const price = right === 'P' ? put : put + discount * (forward - strike);
    return { symbol, expiry, strike, right, price, error };
  });
}

const particles = Array.from({ length: paths }, () => ({ x: futures.map(() => 1), v: 1, etp: 1 }));
const results = slabs.flatMap((slab, index) => {
  const from = slabs[index - 1]?.to ?? 0;
  const steps = STEPS_FOR_EACH * slab.steps;
  const loadings = loadingsOf(slab.front === 0 ? model.firstCorrelations : model.correlations);
  const law = { tables: tablesOf(slab, from), loadings, dt: (slab.to - from) / steps };
  for (const particle of particles) {
    for (let done = 0; done < steps; done++) step(particle, slab, law);
  }
  return ['VIX', 'VXX'].flatMap((symbol) => {
    const slice = record[symbol].slices.find(({ t }) => t === slab.to);
    const levelOf = ({ x, etp }) => (symbol === 'VIX' ? x[slab.front] : etp);
    return slice ? priceSlice(symbol, slice, particles.map(levelOf)) : [];
  });
});
console.log(JSON.stringify(results));
