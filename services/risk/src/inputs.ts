import type { Family, RecordSet } from '@vixd/records';
import type { ServiceContext } from '@vixd/service';
import { redisOptions } from '@vixd/store';
import { subscribe, type Subscription } from '@vixd/subscriber';

/** The published records that the service needs just now. Reading the large ones is most of its cost. */
export class Inputs {
  readonly #context: ServiceContext;
  readonly #onChange: () => void;
  #families = '';
  #subscription: Subscription | undefined;

  constructor(context: ServiceContext, onChange: () => void) {
    this.#context = context;
    this.#onChange = onChange;
  }

  /** Whether the stored values have been read since Redis last came back. */
  get isCurrent(): boolean {
    return this.#subscription?.connected ?? false;
  }

  follow(families: readonly Family[]): void {
    if (families.join() === this.#families) return;
    this.close();
    this.#families = families.join();
    this.#subscription = subscribe({
      redis: redisOptions(this.#context.settings),
      names: families,
      onRecord: (name) => {
        if (name !== 'status') this.#onChange();
      },
      onRemoved: this.#onChange,
      onConnection: this.#onChange,
    });
  }

  records(): RecordSet {
    const subscription = this.#subscription;
    const entries = subscription?.names().map((name) => [name, subscription.get(name)]);
    return Object.fromEntries(entries ?? []) as RecordSet;
  }

  close(): void {
    this.#subscription?.close();
    this.#subscription = undefined;
    this.#families = '';
  }
}
