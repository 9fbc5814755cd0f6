import { InputError, listOf } from '@vixd/market';
import { flagName } from '@vixd/service';
import type { Command } from 'commander';
import { printNotes } from './output.ts';

/** Says which of these flags were given, and that they have no effect `when`. */
export function warnOfIgnored<Flags extends object>(
  flags: Flags,
  fields: readonly (keyof Flags & string)[],
  when: string,
): void {
  const given = fields.filter((field) => flags[field] !== undefined).map(flagName);
  if (given.length === 0) return;
  printNotes([`vixd: ${listOf(given)} ${given.length === 1 ? 'has' : 'have'} no effect ${when}.`]);
}

/** Makes every command refuse a word that it has no use for, and say so if a flag undoes itself. */
export function watchArguments(program: Command): void {
  for (const command of program.commands) {
    const repeated = new Set<string>();
    for (const option of command.options) {
      let count = 0;
      command.on(`option:${option.name()}`, () => {
        const isSingle = typeof command.getOptionValue(option.attributeName()) !== 'object';
        if (++count > 1 && isSingle && option.required) repeated.add(option.name());
      });
    }
    command.allowExcessArguments().hook('preAction', () => {
      refuseExcess(command);
      printNotes(
        [...repeated].map((name) => `vixd: --${name} is repeated. Only the last applies.`),
      );
    });
  }
}

function refuseExcess(command: Command): void {
  const { args, registeredArguments: expected, options } = command;
  const excess = args.slice(expected.length).join(' ');
  if (args.length <= expected.length || expected.at(-1)?.variadic) return;
  const name = `vixd ${command.name()}`;
  const advice = options.some(({ long }) => long === '--replay')
    ? `To replay files, write ${name} --replay ${excess}`
    : `Its form is ${name} ${command.usage()}`;
  throw new InputError(`${command.name()} has no use for "${excess}". ${advice}`);
}
