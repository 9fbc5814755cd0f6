import type { Command } from 'commander';

export function addCalendarCommand(program: Command): void {
  void program;
}
