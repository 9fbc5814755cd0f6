import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { standardCalendar as calendar, type Quote } from '@vixd/market';
import type { MarketFit, Slv } from '@vixd/records';
import { builtFile } from '@vixd/service';
import { isJointProduct, jointSettingsSchema } from '@vixd/slv';
import { singlePass } from '@vixd/slv/single-pass';
import { calibrate, jointDay, marketFitter } from '../joint/day.ts';
import { printForms, worstInside } from '../joint/forms.ts';
import { passWithQuantLib, PEER_PATHS } from '../joint/peer.ts';
import { verdict } from '../load/verdict.ts';
import { addStrikes, moveMarket } from '../local-vol/moves.ts';
import { againstTarget, mediansInTurn, percentile, printTable } from '../report.ts';

const TARGETS = { pass: 15, twoThreads: 1.6, cold: 3, warm: 10, megabytes: 400 };
const MANY_PATHS = 500_000;
const PASS_RUNS = 41;
const SEEDS = [1, 2, 3, 4, 5];
/** Where the market stands, in ticks from the start. Each move is of one tick or two. */
const WALK = [1, 2, 0, -1, 1, -1, -2, -1, 0];

export async function benchJoint(): Promise<void> {
  const { name, quotes } = jointDay();
  const fit = marketFitter()(quotes);
  const first = await calibrate(fit, {});
  if (first.model === null) throw new Error(first.reasons.join(' '));
  console.log(
    `On ${name}. QuantLib's HestonSLVMCModel is the simpler model: one underlying (VXX), two\n` +
      "factors, one pass and no prices. vixd's whole calibration fits both markets in several passes\n" +
      'and prices them afresh. Accuracy is fitted quotes inside bid-ask, in the worst run.\n',
  );
  const peer = passWithQuantLib(fit, first.model);
  const steps = first.model.slabs.reduce((sum, slab) => sum + slab.steps, 0);
  console.log(
    `Both cover ${peer.days} days: QuantLib in a step a day, and vixd in ${steps} steps.\n`,
  );
  printPasses(fit, (1e6 * peer.ms) / (PEER_PATHS * peer.days));

  const rows = [
    ['QuantLib, one pass', '1', peer.ms.toFixed(0), `VXX ${worstInside([peer.slices])}`, ''],
  ];
  for (const threads of [1, 2]) {
    const row = (work: string, runs: Slv[], target: number): string[] => {
      const ms = percentile(
        runs.map((run) => run.fitMs),
        0.5,
      );
      return [
        work,
        `${threads}`,
        ms.toFixed(0),
        accuracyOf(runs),
        againstTarget(peer.ms / ms, target),
      ];
    };
    const cold: Slv[] = [];
    for (const seed of SEEDS) cold.push(await calibrate(fit, { seed, threads }));
    rows.push(row('vixd, from scratch', cold, TARGETS.cold));
    rows.push(row('vixd, warm after a tick or two', await warmRuns(quotes, threads), TARGETS.warm));
  }
  printTable(['Calibration', 'Threads', 'ms', 'Accuracy', 'Against QuantLib'], rows);
  await printForms(fit, marketFitter()(movedQuotes(quotes, fit, { ticks: 1, seconds: 1 })));
  await printGrowth(quotes, fit);
  printMemory();
}

function printPasses(fit: MarketFit, peerNs: number): void {
  const rows = [['QuantLib', '1', peerNs.toFixed(1), '']];
  for (const oneStepEach of [false, true]) {
    const passes = [1, 2].map((threads) => {
      const settings = jointSettingsSchema.parse({ paths: PEER_PATHS, threads });
      return singlePass({ fit, calendar, settings, oneStepEach });
    });
    const times = mediansInTurn(
      PASS_RUNS,
      passes.map(({ run }) => run),
    );
    const [one, two] = times.map((ms) => (1e6 * ms) / (PEER_PATHS * passes[0].steps));
    const name = oneStepEach
      ? 'vixd, estimating at every step as QuantLib does'
      : 'vixd, as it calibrates';
    rows.push(
      [name, '1', one.toFixed(1), `QuantLib's ${againstTarget(peerNs / one, TARGETS.pass)}`],
      [name, '2', two.toFixed(1), `one thread's ${againstTarget(one / two, TARGETS.twoThreads)}`],
    );
  }
  printTable(['One particle pass', 'Threads', 'ns per path and step', 'Speed over'], rows);
}

/** Both markets move a second apart, and each calibration starts from the one before. */
async function warmRuns(quotes: Quote[], threads: number): Promise<Slv[]> {
  const fitMarkets = marketFitter();
  const start = fitMarkets(quotes);
  const runs: Slv[] = [await calibrate(start, { threads })];
  for (const [step, ticks] of WALK.entries()) {
    const moved = movedQuotes(quotes, start, { ticks, seconds: step + 1 });
    runs.push(await calibrate(fitMarkets(moved), { threads }, runs.at(-1)));
  }
  return runs.slice(1);
}

const isEtp = ({ symbol }: Quote): boolean => isJointProduct(symbol);

function movedQuotes(
  quotes: Quote[],
  start: MarketFit,
  { ticks, seconds }: { ticks: number; seconds: number },
): Quote[] {
  return [
    ...moveMarket(
      quotes.filter((quote) => !isEtp(quote)),
      start.VIX.smiles.slices,
      ticks,
      seconds,
    ),
    ...moveMarket(quotes.filter(isEtp), start.VXX.smiles.slices, ticks, seconds),
  ];
}

async function printGrowth(quotes: Quote[], fit: MarketFit): Promise<void> {
  const { paths } = jointSettingsSchema.parse({});
  const withStrikes = (factor: number): MarketFit =>
    marketFitter()([
      ...addStrikes(
        quotes.filter((quote) => !isEtp(quote)),
        factor,
      ),
      ...addStrikes(quotes.filter(isEtp), factor),
    ]);
  const base = await calibrate(fit, { threads: 1 });
  const runs: [string, Slv][] = [['As quoted', base]];
  for (const factor of [3, 10]) {
    runs.push([`${factor}x paths`, await calibrate(fit, { threads: 1, paths: factor * paths })]);
    runs.push([`${factor}x strikes`, await calibrate(withStrikes(factor), { threads: 1 })]);
  }
  printTable(
    ['From scratch, one thread', 'Passes', 'ms', 'Growth', 'Accuracy'],
    runs.map(([name, run]) => [
      name,
      `${run.passes}`,
      run.fitMs.toFixed(0),
      `${(run.fitMs / base.fitMs).toFixed(1)}x`,
      accuracyOf([run]),
    ]),
  );
}

function printMemory(): void {
  const program = fileURLToPath(builtFile('bench-joint-memory.js'));
  const megabytes = Number(
    execFileSync(process.execPath, [program, `${MANY_PATHS}`], { encoding: 'utf8' }),
  );
  console.log(
    `A process that calibrates ${MANY_PATHS.toLocaleString('en-US')} paths on two threads peaks at ` +
      `${megabytes.toFixed(0)} MB (target ${TARGETS.megabytes} MB: ${verdict(megabytes <= TARGETS.megabytes)}).`,
  );
}

function accuracyOf(runs: Slv[]): string {
  return `VIX ${worstInside(runs.map((run) => run.VIX.slices))}, VXX ${worstInside(runs.map((run) => run.VXX.slices))}`;
}
