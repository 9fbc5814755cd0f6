import { addDays, isoDate, weekday, type IsoDate } from './time.ts';

const [SUNDAY, MONDAY, THURSDAY, SATURDAY] = [0, 1, 4, 6];

/** Days on which the exchange shut without notice. */
export const UNSCHEDULED_CLOSURES: readonly IsoDate[] = [
  '2012-10-29',
  '2012-10-30',
  '2018-12-05',
  '2025-01-09',
];

/** The exchange's scheduled holidays in a year, as observed. */
export function holidaysOf(year: number): IsoDate[] {
  const newYear = isoDate(year, 1, 1);
  return [
    // A Saturday New Year is not moved into the old year.
    ...(weekday(newYear) === SATURDAY ? [] : [observed(newYear)]),
    nthWeekday(year, 1, MONDAY, 3),
    nthWeekday(year, 2, MONDAY, 3),
    addDays(easterSunday(year), -2),
    addDays(nthWeekday(year, 6, MONDAY, 1), -7),
    ...(year >= 2022 ? [observed(isoDate(year, 6, 19))] : []),
    observed(isoDate(year, 7, 4)),
    nthWeekday(year, 9, MONDAY, 1),
    thanksgiving(year),
    observed(isoDate(year, 12, 25)),
  ];
}

/** The days that close at 13:00 when they are business days. */
export function halfDaysOf(year: number): IsoDate[] {
  return [isoDate(year, 7, 3), addDays(thanksgiving(year), 1), isoDate(year, 12, 24)];
}

/** For example the third Friday, with `day` 5 and `nth` 3. */
export function nthWeekday(year: number, month: number, day: number, nth: number): IsoDate {
  const first = isoDate(year, month, 1);
  return addDays(first, ((day - weekday(first) + 7) % 7) + 7 * (nth - 1));
}

function thanksgiving(year: number): IsoDate {
  return nthWeekday(year, 11, THURSDAY, 4);
}

function observed(date: IsoDate): IsoDate {
  const day = weekday(date);
  if (day === SATURDAY) return addDays(date, -1);
  return day === SUNDAY ? addDays(date, 1) : date;
}

/** The Sunday after the Gregorian paschal full moon, from the epact (the moon's age at New Year). */
function easterSunday(year: number): IsoDate {
  const goldenNumber = (year % 19) + 1;
  const century = Math.floor(year / 100) + 1;
  const skippedLeapDays = Math.floor((3 * century) / 4) - 12;
  const lunarDrift = Math.floor((8 * century + 5) / 25) - 5;
  let epact = (11 * goldenNumber + 20 + lunarDrift - skippedLeapDays) % 30;
  if (epact === 24 || (epact === 25 && goldenNumber > 11)) epact += 1;
  const fullMoon = isoDate(year, 3, epact > 23 ? 74 - epact : 44 - epact);
  return addDays(fullMoon, 7 - weekday(fullMoon));
}
