import { addDays, weekday, type Calendar, type Expiry, type IsoDate } from '@vixd/market';
import { Option, type Command } from 'commander';
import { addRangeOptions, loadTerms, type RangeFlags } from '../history-options.ts';
import { addOutputOptions, printResult, type OutputFlags } from '../output.ts';
import { textTable, type Column } from '../text-table.ts';

const WEEKDAYS = ['Sun', 'Mon', 'Tue', 'Wed', 'Thu', 'Fri', 'Sat'];

interface CalendarFlags extends Required<RangeFlags>, OutputFlags {
  monthly?: boolean;
  holidays?: boolean;
}

interface ShortDay {
  date: IsoDate;
  kind: 'holiday' | 'closure' | 'half day';
}

export function addCalendarCommand(program: Command): void {
  const command = program.command('calendar').description('list the VX expiries between two dates');
  addRangeOptions(command, { to: 'required' })
    .addOption(new Option('--monthly', 'leave out the weeklies').conflicts('holidays'))
    .option('--holidays', 'list holidays, closures and half days instead');
  addOutputOptions(command).action(async (flags: CalendarFlags) => {
    const { calendar } = await loadTerms(flags);
    if (flags.holidays) printShortDays(calendar, flags);
    else printExpiries(calendar, flags);
  });
}

function printExpiries(calendar: Calendar, flags: CalendarFlags): void {
  const all = calendar.expiries(flags.from, flags.to);
  const expiries = flags.monthly ? all.filter(({ monthly }) => monthly) : all;
  printList<Expiry>(
    flags,
    expiries,
    ['expiry', 'monthly'],
    [
      { title: 'expiry', cell: ({ expiry }) => withWeekday(expiry), align: 'left' },
      { title: 'contract', cell: ({ monthly }) => (monthly ? 'monthly' : 'weekly'), align: 'left' },
    ],
  );
}

function printShortDays(calendar: Calendar, flags: CalendarFlags): void {
  const days: ShortDay[] = [];
  for (let date = flags.from; date <= flags.to; date = addDays(date, 1)) {
    if (calendar.isHoliday(date)) days.push({ date, kind: 'holiday' });
    else if (calendar.isClosure(date)) days.push({ date, kind: 'closure' });
    else if (calendar.isHalfDay(date)) days.push({ date, kind: 'half day' });
  }
  printList(
    flags,
    days,
    ['date', 'kind'],
    [
      { title: 'date', cell: ({ date }) => withWeekday(date), align: 'left' },
      { title: 'kind', cell: ({ kind }) => kind, align: 'left' },
    ],
  );
}

function printList<Row extends object>(
  flags: CalendarFlags,
  list: Row[],
  header: (keyof Row & string)[],
  columns: Column<Row>[],
): void {
  printResult(flags, {
    json: list,
    header,
    rows: () => list.map((row) => Object.fromEntries(Object.entries(row))),
    report: () =>
      list.length > 0 ? textTable(columns, list) : [`None from ${flags.from} to ${flags.to}.`],
  });
}

function withWeekday(date: IsoDate): string {
  return `${date} ${WEEKDAYS[weekday(date)]}`;
}
