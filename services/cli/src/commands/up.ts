import type { Command } from 'commander';

export function addUpCommand(program: Command): void {
  void program;
}
