import type { Command } from 'commander';

export function addRiskCommand(program: Command): void {
  void program;
}
