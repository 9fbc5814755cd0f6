import type { Command } from 'commander';

export function addBacktestCommand(program: Command): void {
  void program;
}
