import { cholesky } from '@vixd/numerics';
import { ETP, EVEN, factorOf, type Simulated, type Stage } from '../engine/dynamics.ts';
import {
  ADDRESSES,
  MOST_BACK_MONTHS,
  ROWS_FLOATS,
  writeTable,
  type Job,
} from '../engine/kernel.ts';
import type { Launch } from '../engine/particles.ts';
import { GROUP_BYTES, Swarm } from '../engine/swarm.ts';

const FIRST_FUTURE = ETP + 1;

/** The level that is a future's price over its forward. */
export function levelOf(future: number): Simulated {
  return FIRST_FUTURE + future;
}

/**
 * Particles with a factor for each future. The two that VXX holds lie where a `Swarm` has its even
 * and odd factors. When one of them settles, the nearest back month takes its place.
 */
export class CurveSwarm extends Swarm {
  /** The front future in the last stage crossed. */
  #front = 0;

  override launch(launch: Launch): void {
    super.launch(launch);
    const planes = 1 + Math.ceil((launch.dynamics.futures.length - 2) / 4);
    this.team.reset(planes * this.#planeBytes);
    this.#front = 0;
  }

  override advance(stage: Stage | undefined, next?: Stage, meanwhile?: () => void): void {
    const front = stage?.front ?? this.#front;
    for (let settled = this.#front; settled < front; settled++) this.#replace(settled);
    super.advance(stage, next, meanwhile);
    this.#front = front;
  }

  override volsOf(underlying: Simulated, stage: Stage): readonly number[] {
    const future = underlying - FIRST_FUTURE;
    return stage.backVols?.[future - stage.front - 2] ?? super.volsOf(factorOf(future), stage);
  }

  override moves(underlying: Simulated, block: number): Float32Array {
    if (underlying === ETP) return super.moves(ETP, block);
    const future = underlying - FIRST_FUTURE;
    const month = future - this.#front - 2;
    if (month < 0) return super.moves(factorOf(future), block);
    return this.team.backBins[MOST_BACK_MONTHS * block + month];
  }

  protected override addressOf(underlying: Simulated): number {
    if (underlying === ETP) return super.addressOf(ETP);
    const future = underlying - FIRST_FUTURE;
    return future < this.#front + 2 ? super.addressOf(factorOf(future)) : this.#backOf(future);
  }

  protected override prepareCrossing(stage: Stage): Partial<Job> {
    const { backVols = [], byRank = [], front } = stage;
    const factor = cholesky(
      byRank.slice(0, backVols.length + 2).flatMap((row) => row.slice(0, backVols.length + 2)),
    );
    if (!factor) throw new RangeError("The futures' correlations are not positive definite.");
    backVols.forEach((vols, month) => {
      writeTable(this.team.floats, ADDRESSES.backTables / 4 + month * ROWS_FLOATS, vols, 1);
      this.#writeLoadings(factor, month, front);
    });
    return {
      ...super.prepareCrossing(stage),
      correlation: byRank[0][1],
      backMonths: backVols.length,
      firstBackMonth: front,
      backTables: ADDRESSES.backTables,
      loadings: ADDRESSES.loadings,
      backBins: ADDRESSES.backBins,
      backBlockBytes: 4 * MOST_BACK_MONTHS * ROWS_FLOATS,
    };
  }

  get #planeBytes(): number {
    return (this.paths / 4) * GROUP_BYTES;
  }

  #backOf(future: number): number {
    const place = future - 2;
    return this.team.particles + (1 + (place >> 2)) * this.#planeBytes + 16 * (place & 3);
  }

  #replace(settled: number): void {
    const { floats } = this.team;
    const [from, to] = [this.#backOf(settled + 2) / 4, super.addressOf(factorOf(settled)) / 4];
    for (let at = 0; at < this.#planeBytes / 4; at += GROUP_BYTES / 4) {
      for (let lane = at; lane < at + 4; lane++) floats[to + lane] = floats[from + lane];
    }
  }

  /** A row of the Cholesky factor, with its first two terms restated on the held futures' draws. */
  #writeLoadings(factor: Float64Array, month: number, front: number): void {
    const ranks = Math.sqrt(factor.length);
    const row = factor.slice((month + 2) * ranks, (month + 2) * ranks + month + 3);
    const onSecond = row[1] / factor[ranks + 1];
    const onFront = row[0] - onSecond * factor[ranks];
    row.set(factorOf(front) === EVEN ? [onFront, onSecond] : [onSecond, onFront]);
    this.team.floats.set(row, ADDRESSES.loadings / 4 + month * (MOST_BACK_MONTHS + 2));
  }
}
