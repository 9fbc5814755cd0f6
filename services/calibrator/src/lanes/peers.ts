import { CONTEXT_INPUTS } from '@vixd/calibration';
import { FIT_GROUPS, HEADLINE_PRODUCT } from '@vixd/market';
import {
  familyOf,
  verdictOf,
  type Provenance,
  type Published,
  type RecordName,
} from '@vixd/records';
import type { ServiceContext } from '@vixd/service';
import { redisOptions, serializeBody, type Drafts, type QuoteFollower } from '@vixd/store';
import { subscribe, type Subscription } from '@vixd/subscriber';
import type { LatestRecords } from '../latest-records.ts';
import { hasCore, type Share } from '../share.ts';
import type { ApartFindings, ApartRequest } from './apart-thread.ts';

type Findings = ApartRequest['core'] | ApartFindings[];

interface PeersOptions extends Pick<ServiceContext, 'settings'> {
  share: Share;
  follower: QuoteFollower;
  latest: LatestRecords;
  /** Whether the others' surfaces are wanted, for the percentiles. */
  hasHistory: boolean;
  /** Another calibrator has fitted other quotes than before, or has stopped. */
  onChange: () => void;
}

const HEADLINE = [`smiles:${HEADLINE_PRODUCT}`, `local-vol:${HEADLINE_PRODUCT}`] as const;

/** What calibrators that split the underlyings tell each other. They meet only in Redis. */
export class Peers {
  readonly #options: PeersOptions;
  readonly #subscription: Subscription;
  readonly #seen = new Map<RecordName, string>();

  constructor(options: PeersOptions) {
    const { share, hasHistory, settings } = (this.#options = options);
    const hasProducts = FIT_GROUPS.products.some(({ symbol }) =>
      share.underlyings.includes(symbol),
    );
    const wanted = share.hasCore ? hasHistory && CONTEXT_INPUTS : hasProducts && HEADLINE;
    this.#subscription = subscribe({
      redis: redisOptions(settings),
      names: ['handover', ...(wanted || []).filter((name) => !share.owns(name))],
      onRecord: (name, record) => this.#note(name, record),
    });
  }

  /** Another's record, if it is of this market. */
  get<Name extends RecordName>(name: Name): Published<Name> | undefined {
    const record = this.#subscription.get(name);
    const { holdsSimulated } = this.#options.follower.cache;
    return (record?.origin === 'simulated') === holdsSimulated ? record : undefined;
  }

  handOver(findings: Findings, provenance: Provenance): void {
    const { share, latest } = this.#options;
    const record = { underlyings: share.underlyings, findings, ...verdictOf([]), ...provenance };
    const drafts: Drafts = {};
    drafts[share.handover] = record;
    latest.post(drafts);
  }

  coreFindings(): ApartRequest['core'] {
    const core = this.#current().find(({ underlyings }) => hasCore(underlyings));
    return (core?.findings as ApartRequest['core'] | undefined) ?? { parity: [], spots: {} };
  }

  apartFindings(): ApartFindings[] {
    const apart = this.#current().filter(({ underlyings }) => !hasCore(underlyings));
    return apart.flatMap(({ findings }) => findings as ApartFindings[]);
  }

  /** VXX's records keep their status, so what is priced from them is stale if they are. */
  headline(): ApartRequest['headline'] {
    const [smiles, localVol] = HEADLINE.map((name) => this.get(name));
    if (!smiles || localVol?.snapshot !== smiles.snapshot) return undefined;
    return {
      marketTime: Date.parse(smiles.asOf),
      smiles: serializeBody(HEADLINE[0], smiles),
      localVol: serializeBody(HEADLINE[1], localVol),
    };
  }

  /** The underlyings that are quoted, and that no calibrator is keeping current. */
  unfitted(): string[] {
    const { share, follower } = this.#options;
    const fitted = [share, ...this.#current()].flatMap(({ underlyings }) => underlyings);
    const known = [...FIT_GROUPS.products, ...FIT_GROUPS.equity].map(({ symbol }) => symbol);
    return follower.cache.underlyings.filter((one) => known.includes(one) && !fitted.includes(one));
  }

  close(): void {
    this.#subscription.close();
  }

  #current(): Published<'handover:'>[] {
    return this.#subscription.names().flatMap((name) => {
      const isOthers = familyOf(name) === 'handover' && name !== this.#options.share.handover;
      const record = isOthers ? this.get(name as 'handover:') : undefined;
      return record && record.status !== 'stale' ? record : [];
    });
  }

  /** The core hears of every handover. The others hear only of new quotes, or the two would never rest. */
  #note(name: RecordName, { snapshot, status, seq }: Published): void {
    const { share, onChange } = this.#options;
    if (name === share.handover || (share.hasCore && familyOf(name) !== 'handover')) return;
    const state = `${share.hasCore ? seq : snapshot} ${status}`;
    if (state === this.#seen.get(name)) return;
    this.#seen.set(name, state);
    onChange();
  }
}
