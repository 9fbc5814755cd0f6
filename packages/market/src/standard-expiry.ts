import { standardCalendar, type Calendar } from './calendar.ts';
import { isoDate, weekday, type IsoDate } from './time.ts';

const FRIDAY = 5;

/** When a month's standard stock and index options expire: its third Friday, or the day before. */
export function stockOptionExpiry(
  { year, month }: { year: number; month: number },
  calendar: Calendar,
): IsoDate {
  const friday = isoDate(year, month, 15 + ((FRIDAY - weekday(isoDate(year, month, 15)) + 7) % 7));
  return calendar.isTradingDay(friday) ? friday : calendar.previousTradingDay(friday);
}

/** Every SPX quote asks. */
const answers = new WeakMap<Calendar, Map<IsoDate, boolean>>();

/** Old files date the standard options by the Saturday after, which counts too. */
export function isStandardExpiry(date: IsoDate, calendar = standardCalendar): boolean {
  const known = answers.get(calendar) ?? new Map<IsoDate, boolean>();
  let answer = known.get(date);
  if (answer === undefined) {
    const [year, month] = date.split('-').map(Number);
    const standard = stockOptionExpiry({ year, month }, calendar);
    answer = date >= standard && date < calendar.nextTradingDay(standard);
    answers.set(calendar, known.set(date, answer));
  }
  return answer;
}
