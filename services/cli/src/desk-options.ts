import { loadDeskConfig, type DeskConfig } from '@vixd/desk';
import { fitSettingsSchema } from '@vixd/local-vol';
import { InputError } from '@vixd/market';
import { jointSettingsSchema } from '@vixd/slv';
import { Option, type Command } from 'commander';
import type { z } from 'zod';
import { printable } from './output.ts';

/** Flags that override the configuration file. */
export interface DeskFlags {
  config?: string;
  rate?: string;
  meanReversion?: number;
  method?: string;
  seed?: number;
  paths?: number;
  form?: string;
  search?: boolean;
}

export function addDeskOptions(command: Command): Command {
  const options = [
    new Option('--config <file>', "the desk's configuration, in YAML or JSON"),
    new Option('--rate <fraction>', 'the bill rate, when the quotes have none (default: 0)'),
    new Option('--mean-reversion <k>', 'pin the mean reversion, per year').argParser(Number),
    new Option('--method <name>', 'how the VIX surface is built').choices(
      fitSettingsSchema.shape.method.unwrap().options,
    ),
    new Option('--seed <n>', 'the seed of every simulation').argParser(Number),
    new Option('--paths <n>', 'particles in the joint calibration').argParser(Number),
    new Option('--form <name>', 'the form of the joint model').choices(
      jointSettingsSchema.shape.form.unwrap().options,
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
  const note = (text: string): void =>
    void process.stderr.write(`${printable(`${path}: ${text}`)}\n`);
  return loadDeskConfig(path, { encoding, note });
}

export function withDeskFlags(desk: DeskConfig, flags: DeskFlags): DeskConfig {
  const { meanReversion, method, seed, paths, form, search } = flags;
  return {
    ...desk,
    fit: override(fitSettingsSchema, desk.fit, { meanReversion, method }),
    joint: override(jointSettingsSchema, desk.joint, { seed, paths, form, search }),
  };
}

function override<Section extends object>(
  schema: z.ZodType<Section>,
  section: Section,
  flags: Record<string, unknown>,
): Section {
  const given = Object.entries(flags).filter(([, value]) => value !== undefined);
  const parsed = schema.safeParse({ ...section, ...Object.fromEntries(given) });
  if (parsed.success) return parsed.data;
  const [{ path, message }] = parsed.error.issues;
  const field = String(path[0]);
  const cause = Number.isNaN(flags[field]) ? 'must be a number' : message;
  throw new InputError(`--${field.replace(/[A-Z]/g, '-$&').toLowerCase()}: ${cause}.`);
}
