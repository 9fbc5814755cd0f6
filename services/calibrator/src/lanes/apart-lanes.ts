import { APART_GROUPS, type ApartGroup } from '@vixd/calibration';
import { FIT_GROUPS, type OptionSpec, type Snapshot } from '@vixd/market';
import type { Provenance } from '@vixd/records';
import type { QuoteChange } from '@vixd/store';
import type { ApartFindings, ApartReply, ApartRequest, ApartSetup } from './apart-thread.ts';
import { FitLane } from './fit-lane.ts';
import type { LaneContext } from './lane-context.ts';

export interface ApartLanesOptions {
  /** What the last fit of VIX and VXX found. */
  core: () => ApartRequest['core'];
  headline: () => ApartRequest['headline'];
  /** Told of each fit, and of a failure that takes findings away. */
  onFindings: (hasMeasures: boolean, provenance?: Provenance) => void;
}

/** The lanes of the underlyings that VIX and VXX do not wait for, as far as this process fits them. */
export class ApartLanes {
  /** The last fit time of each record. */
  readonly fitMs: Record<string, number> = {};
  readonly #lanes: FitLane<ApartRequest, ApartReply>[];
  readonly #findings = new Map<readonly OptionSpec[], ApartFindings>();

  constructor(context: LaneContext, options: ApartLanesOptions) {
    const { share, timing } = context;
    this.#lanes = APART_GROUPS.flatMap((group) => {
      const specs = FIT_GROUPS[group].filter(({ symbol }) => share.underlyings.includes(symbol));
      const threads = Math.min(specs.length, timing.productThreads);
      return Array.from({ length: threads }, (_, thread) => {
        const own = specs.filter((_, place) => place % threads === thread);
        return this.#laneOf(context, options, group, own);
      });
    });
  }

  get findings(): ApartFindings[] {
    return [...this.#findings.values()];
  }

  request(change?: QuoteChange): void {
    for (const lane of this.#lanes) lane.request(change);
  }

  restart(): void {
    for (const lane of this.#lanes) lane.restart();
    this.#findings.clear();
  }

  async stop(): Promise<void> {
    await Promise.all(this.#lanes.map((lane) => lane.stop()));
  }

  #laneOf(
    context: LaneContext,
    { core, headline, onFindings }: ApartLanesOptions,
    group: ApartGroup,
    specs: OptionSpec[],
  ): FitLane<ApartRequest, ApartReply> {
    const { desk, timing } = context;
    const isProducts = group === 'products';
    const symbols = specs.map(({ symbol }) => symbol);
    const isQuoted = ({ options, etps, closes }: Snapshot): boolean =>
      symbols.some((symbol) => symbol in options || symbol in etps || symbol in closes.navs);
    return new FitLane(context, {
      thread: ['apart-thread.js', { desk, group, symbols } satisfies ApartSetup],
      specs,
      intervalMs: isProducts ? timing.productFitIntervalMs : timing.spxFitIntervalMs,
      hasWork: isQuoted,
      request: () => ({ core: core(), headline: isProducts ? headline() : undefined }),
      onFit: ({ measures, spots, fitMs, provenance }) => {
        const before = this.#findings.get(specs)?.measures.underlyings;
        this.#findings.set(specs, { measures, spots });
        Object.assign(this.fitMs, fitMs);
        onFindings(Object.keys({ ...before, ...measures.underlyings }).length > 0, provenance);
      },
      onFailure: () => this.#findings.delete(specs) && onFindings(true),
    });
  }
}
