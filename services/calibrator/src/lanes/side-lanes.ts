import type { QuoteChange } from '@vixd/store';
import { ApartLanes } from './apart-lanes.ts';
import type { LaneContext } from './lane-context.ts';
import type { Peers } from './peers.ts';

/** All the lanes of a calibrator that does not fit VIX and VXX. */
export class SideLanes {
  readonly #apart: ApartLanes;

  constructor(context: LaneContext, peers: Peers) {
    this.#apart = new ApartLanes(context, {
      core: () => peers.coreFindings(),
      headline: () => peers.headline(),
      onFindings: (_, provenance) => {
        if (provenance) peers.handOver(this.#apart.findings, provenance);
        else context.latest.lapse([context.share.handover], ['The last fit failed.']);
      },
    });
  }

  onQuoteChange(change: QuoteChange): void {
    this.#apart.request(change);
  }

  onPeerChange(): void {
    this.#apart.request();
  }

  restart(): void {
    this.#apart.restart();
    this.#apart.request();
  }

  stop(): Promise<void> {
    return this.#apart.stop();
  }
}
