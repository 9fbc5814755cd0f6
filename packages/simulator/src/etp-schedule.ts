import type { Product } from '@vixd/etp';
import type { Calendar, Instant, IsoDate } from '@vixd/market';
import type { Leg } from './exposure.ts';
import type { FactorPath } from './factor-path.ts';
import { heldFutures, type HeldFuture } from './products.ts';

/** What an ETP will hold on each coming day, by the exchange's roll. */
export class EtpSchedule {
  readonly #calendar: Calendar;
  readonly #etp: Product;
  readonly #days: { until: Instant; held: HeldFuture[] }[] = [];
  #lastClose: IsoDate;

  constructor(calendar: Calendar, etp: Product, lastClose: IsoDate) {
    this.#calendar = calendar;
    this.#etp = etp;
    this.#lastClose = lastClose;
  }

  /**
   * The basket at a future time. Its shares of value are taken from today's curve, so that the
   * note's returns are independent and one table prices its options. That is the simulator's only
   * approximation of its model.
   */
  legsAt(time: Instant, path: FactorPath): Leg[] {
    while (this.#days.length > 0 && this.#days[0].until < path.time) this.#days.shift();
    const { held } = this.#days.find(({ until }) => until >= time) ?? this.#extendTo(time);
    const values = held.map(({ weight, settlesAt }) => weight * path.forward(settlesAt));
    const total = values.reduce((sum, value) => sum + value);
    return held.map(({ settlesAt }, leg) => ({ settlesAt, share: values[leg] / total }));
  }

  #extendTo(time: Instant): { held: HeldFuture[] } {
    for (;;) {
      const held = heldFutures(this.#calendar, this.#etp, this.#lastClose);
      const date = this.#calendar.nextTradingDay(this.#lastClose);
      const day = { until: this.#calendar.closeTime(date), held };
      this.#days.push(day);
      this.#lastClose = date;
      if (day.until >= time) return day;
    }
  }
}
