import { positionOptions, type DeskContext } from '@vixd/desk';
import type { ReadOptions } from '@vixd/formats';
import { inFileOrder, type PositionRows } from '@vixd/portfolio';
import { IbkrPositions, type GatewaySettings } from '@vixd/sources';

/** Positions that come from a broker's gateway, polled as a file is. */
export class BrokerPositions {
  /** The same array until a position changes. */
  rows: PositionRows = [];
  /** Why `rows` may be out of date. */
  fault: string | undefined;
  readonly isChanging = false;
  readonly #source: IbkrPositions;
  readonly #options: ReadOptions;
  #revision = 0;

  private constructor(source: IbkrPositions, options: ReadOptions) {
    this.#options = options;
    this.#source = source;
  }

  static async open(
    name: string,
    settings: GatewaySettings,
    context: DeskContext,
  ): Promise<BrokerPositions> {
    const { log, now, calendar } = context;
    const positions = new BrokerPositions(
      await IbkrPositions.open(name, settings, { log, now, calendar }),
      positionOptions(context.desk, {}),
    );
    await positions.poll();
    return positions;
  }

  async poll(): Promise<void> {
    const { revision, fault } = this.#source;
    if (revision !== this.#revision) {
      const { rows, rejected } = await this.#source.read(this.#options);
      [this.rows, this.#revision] = [inFileOrder(rows, rejected), revision];
    }
    this.fault = fault;
  }

  stop(): Promise<void> {
    return this.#source.stop();
  }
}
