import type { Family, RecordName, RecordSet } from '@vixd/records';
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
      onChange: (name) => {
        if (name !== 'status') this.#onChange();
      },
      onRemoved: this.#onChange,
      onConnection: this.#onChange,
    });
  }

  /** Records turn from simulated to real one by one. Only those of the curve's market are given. */
  records(): RecordSet {
    const subscription = this.#subscription;
    if (!subscription) return {};
    const isSimulated = (name: RecordName): boolean =>
      subscription.get(name)?.origin === 'simulated';
    const isOfMarket = (name: RecordName): boolean =>
      name === 'status' || !subscription.get('curve') || isSimulated(name) === isSimulated('curve');
    const names = subscription.names().filter(isOfMarket);
    return Object.fromEntries(names.map((name) => [name, subscription.get(name)])) as RecordSet;
  }

  close(): void {
    this.#subscription?.close();
    this.#subscription = undefined;
    this.#families = '';
  }
}
