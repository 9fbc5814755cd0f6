import type { Random } from '@vixd/numerics';

/** The times of a Poisson process on every path. The first is stratified over the paths. */
export class Jumps {
  readonly #intensity: number;
  readonly #random: Random;
  readonly #next: Float64Array;

  constructor(intensity: number, paths: number, random: Random) {
    this.#intensity = intensity;
    this.#random = random;
    this.#next = new Float64Array(paths).map(
      (_, path) => -Math.log((path + random.uniform()) / paths) / intensity,
    );
  }

  /** Tells of each jump since the last call. */
  until(t: number, onJump: (path: number, at: number) => void): void {
    const next = this.#next;
    for (let path = 0; path < next.length; path++) {
      while (next[path] <= t) {
        onJump(path, next[path]);
        next[path] -= Math.log(this.#random.uniform()) / this.#intensity;
      }
    }
  }
}
