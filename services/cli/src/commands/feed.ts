import type { Command } from 'commander';

export function addFeedCommand(program: Command): void {
  void program;
}
