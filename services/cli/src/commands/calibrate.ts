import type { Command } from 'commander';

export function addCalibrateCommand(program: Command): void {
  void program;
}
