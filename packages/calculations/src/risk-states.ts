import type { DeskConfig } from '@vixd/desk';
import {
  baselineSchema,
  marketStateSchema,
  type DayMemory,
  type History,
  type PositionBook,
  type RiskConfig,
} from '@vixd/portfolio';
import type { ClosedPosition, RiskStatePart, StoredRiskState } from '@vixd/records';

export const STORED_BOOKS_VERSION = 1;

/** What the risk service knows of its books, apart from their positions. */
export interface BookStanding {
  config: RiskConfig;
  /** The books that it answers for. */
  own: string[];
  closed: ClosedPosition[];
  /** The limits that are in breach, by `limitKey`. */
  breached: string[];
  /** Why each book's positions may not be the desk's latest. */
  caveats: [book: string, reasons: string[]][];
}

/** Stored by the risk service, which writes it again whenever its lease's epoch changes. */
export interface StoredBooks extends BookStanding, Pick<DeskConfig, 'calendar' | 'etp' | 'joint'> {
  version: number;
  lease: string;
  /** All of the desk's, without their total. */
  books: readonly PositionBook[];
}

/** All that one risk service values its books with, apart from the market. */
export interface RiskState extends StoredBooks {
  history: History | undefined;
  memory: DayMemory;
  /** Whether that service still stands behind it. */
  isCurrent: boolean;
}

/** No risk service has stored the book. Books come and go, so the question may be sound. */
export class NoBooks extends Error {}

const READERS: Partial<Record<RiskStatePart, (stored: unknown) => unknown>> = {
  baseline: (stored) => baselineSchema.safeParse(stored).data,
  closing: (stored) => marketStateSchema.safeParse(stored).data,
};

type Parts = Map<RiskStatePart, { revision: string; value: unknown }>;

/** What the risk services have stored. Each part is parsed once for each of its revisions. */
export class RiskStates {
  #roles = new Map<string, { lease: string | null; parts: Parts }>();

  /** Whether it now holds every part. */
  take(stored: readonly StoredRiskState[]): boolean {
    const known = this.#roles;
    this.#roles = new Map();
    for (const { role, lease, parts: listed } of stored) {
      const parts: Parts = new Map();
      for (const [name, { revision, json }] of Object.entries(listed)) {
        const part = name as RiskStatePart;
        const read = READERS[part] ?? ((value) => value);
        const held = known.get(role)?.parts.get(part);
        if (json !== undefined) parts.set(part, { revision, value: read(JSON.parse(json)) });
        else if (held?.revision === revision) parts.set(part, held);
        else return false;
      }
      this.#roles.set(role, { lease, parts });
    }
    return true;
  }

  /** Running services come first. Throws if there are none at all. */
  all(): RiskState[] {
    const states = [...this.#roles.values()].flatMap(({ lease, parts }) => {
      const valueOf = <Value>(part: RiskStatePart): Value | undefined =>
        (parts.get(part)?.value ?? undefined) as Value | undefined;
      const books = valueOf<StoredBooks>('books');
      if (books?.version !== STORED_BOOKS_VERSION || !parts.has('history')) return [];
      const memory: DayMemory = {
        baseline: valueOf('baseline'),
        closing: valueOf('closing'),
        touched: valueOf('touched') ?? [],
      };
      const isCurrent = books.lease === lease;
      return { ...books, history: valueOf<History>('history'), memory, isCurrent };
    });
    if (states.length > 0) return states.sort((a, b) => +b.isCurrent - +a.isCurrent);
    throw new NoBooks('The risk service has no books yet. Give it some with --positions.');
  }
}
