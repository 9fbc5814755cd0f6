import { loadDeskConfig, type DeskConfig } from '@vixd/desk';
import { fitSettingsSchema, type FitSettings } from '@vixd/local-vol';
import { InputError } from '@vixd/market';
import { checkInput, describeFault, flagName } from '@vixd/service';
import { jointSettingsSchema, type JointSettings } from '@vixd/slv';
import { Option, type Command } from 'commander';
import type { z } from 'zod';
import { warnOfIgnored } from './ignored-flags.ts';
import { printNotes } from './output.ts';

/** The parameters that listed options leave free: each one's flag, setting and meaning. */
const JOINT_PARAMETERS = [
  ['curveCorrelation', 'curveCorrelation', "the curve form's correlation of the first two futures"],
  ['volDecay', 'volDecay', "how fast the curve form's volatility falls with the days to run"],
  ['volOfVol', 'volOfVol', "the volatility of the joint model's variance"],
  ['varianceSpeed', 'varianceSpeed', 'how fast that variance reverts, per year'],
  ['varianceLevel', 'varianceLevel', 'the level that it reverts to, from a start of 1'],
  ['varianceCorrelation', 'varianceCorrelation', 'its correlation with the futures'],
  ['wishartSpread', 'wishartSpread', "how far apart the Wishart variance's two speeds are"],
  ['jointMeanReversion', 'meanReversion', "the two-factor forms' mean reversion, per year"],
  ['correlation', 'correlation', 'the correlation of the two factors'],
] as const;

/** Flags that override the configuration file. */
export interface DeskFlags extends Partial<Record<(typeof JOINT_PARAMETERS)[number][0], number>> {
  variance?: JointSettings['variance'];
  config?: string;
  rate?: string;
  meanReversion?: number;
  method?: FitSettings['method'];
  seed?: number;
  paths?: number;
  form?: JointSettings['form'];
  search?: boolean;
}

export const JOINT_FLAGS = [
  'paths',
  'form',
  'variance',
  ...JOINT_PARAMETERS.map(([field]) => field),
] as const;

export function addDeskOptions(command: Command): Command {
  const options = [
    new Option('--config <file>', "the desk's configuration, in YAML or JSON"),
    new Option('--rate <fraction>', 'the bill rate, when the quotes have none (default: 0)'),
    new Option('--mean-reversion <k>', 'pin the mean reversion, per year').argParser(
      numberOf('meanReversion', fitSettingsSchema.shape.meanReversion),
    ),
    new Option('--method <name>', 'how the VIX surface is built').choices(
      fitSettingsSchema.shape.method.unwrap().options,
    ),
    new Option('--seed <n>', 'the seed of every simulation').argParser(
      numberOf('seed', jointSettingsSchema.shape.seed),
    ),
    new Option('--paths <n>', 'particles in the joint calibration').argParser(
      numberOf('paths', jointSettingsSchema.shape.paths),
    ),
    new Option('--form <name>', 'the form of the joint model').choices(
      jointSettingsSchema.shape.form.unwrap().options,
    ),
    new Option('--variance <name>', "the local-correlation form's variance").choices(
      jointSettingsSchema.shape.variance.unwrap().options,
    ),
    ...JOINT_PARAMETERS.map(([field, key, description]) =>
      new Option(`${flagName(field)} <x>`, description).argParser(
        numberOf(field, jointSettingsSchema.shape[key]),
      ),
    ),
    new Option('--search', "search for the local-correlation form's mean reversion and vol-of-vol"),
  ];
  for (const option of options) command.addOption(option.helpGroup('Models:'));
  return command;
}

/** Reads the configuration file, and says on standard error what that had to assume. */
export function readDesk(
  path: string | undefined,
  { encoding }: { encoding?: string },
): Promise<DeskConfig> {
  const note = (text: string): void => printNotes([`${path}: ${text}`]);
  return loadDeskConfig(path, { encoding, note });
}

export function withDeskFlags(desk: DeskConfig, flags: DeskFlags): DeskConfig {
  const { meanReversion, method, seed, paths, form, search, variance } = flags;
  const parameters = Object.fromEntries(
    JOINT_PARAMETERS.map(([field, key]) => [key, flags[field]]),
  );
  const joint = override(desk.joint, { seed, paths, form, search, variance, ...parameters });
  if (joint.form !== 'local-correlation') {
    warnOfIgnored(flags, ['search', 'variance'], 'without --form local-correlation');
  }
  if (joint.form !== 'local-correlation' || joint.variance !== 'wishart') {
    warnOfIgnored(flags, ['wishartSpread'], 'without the Wishart variance');
  }
  return { ...desk, fit: override(desk.fit, { meanReversion, method }), joint };
}

/** Without a form, a flag that only one form has chooses it. */
export function formImpliedBy(flags: DeskFlags): JointSettings['form'] {
  if ((flags.curveCorrelation ?? flags.volDecay) !== undefined) return 'curve';
  return (flags.jointMeanReversion ?? flags.correlation) === undefined ? undefined : 'scaled';
}

/** Says which flags belong to another form than the one whose figures are printed. */
export function warnOfOtherForms(flags: DeskFlags, form: NonNullable<JointSettings['form']>): void {
  if (form === 'curve') {
    warnOfIgnored(flags, ['jointMeanReversion', 'correlation'], 'on the curve form');
  } else warnOfIgnored(flags, ['curveCorrelation', 'volDecay'], 'without --form curve');
}

function override<Section extends object>(section: Section, flags: Partial<Section>): Section {
  const given = Object.entries(flags).filter(([, value]) => value !== undefined);
  return { ...section, ...Object.fromEntries(given) };
}

/** Reads a flag by the rule of the configuration key that it overrides. */
function numberOf(field: string, schema: z.ZodType<number | undefined>): (text: string) => unknown {
  return (text: string): number | undefined => {
    const checked = checkInput(schema, text.trim() === '' ? NaN : Number(text));
    if (!checked.faults) return checked.value;
    const fault = describeFault({ ...checked.faults[0], given: text });
    throw new InputError(`${flagName(field)}: ${fault}`);
  };
}
