/** Where a search ended. Plain data. */
export interface Found {
  point: number[];
  /** Its sum of squares then, in the search's own units. */
  cost: number;
  /** How far the search's coarse prices lay from fine ones. */
  offsets?: number[];
}

/** A model's searches by name, each with the cost that it reached from scratch. */
export type Findings = Partial<Record<string, Found & { coldCost: number }>>;

export interface SearchSteps {
  search: () => Found;
  /** A few steps from an earlier point. */
  refine: (earlier: Found) => Found;
  /** Against today's quotes. */
  costOf: (earlier: Found) => number;
}

/** A point stands while its cost has grown by no more than this since it was found. */
const STANDS = { times: 1.02, plus: 0.03 };
/** A refined point that is this much worse than the last from scratch may be in the wrong valley. */
const TRUSTED = { times: 1.25, plus: 0.5 };

/** Lets one calibration of a model start from the one before. Prices are never recalled. */
export class Recall {
  readonly findings: Findings = {};
  /** Whether any point has moved. */
  hasSearched = false;
  readonly #earlier: Findings;

  constructor(earlier: Findings = {}) {
    this.#earlier = earlier;
  }

  /** `name` must change with the meaning of the point's numbers. */
  resume(name: string, { search, refine, costOf }: SearchSteps): number[] {
    const keep = (found: Found, coldCost: number): number[] =>
      (this.findings[name] = { ...found, coldCost }).point;
    const earlier = this.#earlier[name];
    if (earlier && costOf(earlier) <= STANDS.times * earlier.cost + STANDS.plus) {
      return keep(earlier, earlier.coldCost);
    }
    this.hasSearched = true;
    const refined = earlier && refine(earlier);
    if (refined && refined.cost <= TRUSTED.times * earlier.coldCost + TRUSTED.plus) {
      return keep(refined, earlier.coldCost);
    }
    const found = search();
    return keep(found, found.cost);
  }
}
