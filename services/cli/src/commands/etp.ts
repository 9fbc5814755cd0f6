import type { Command } from 'commander';

export function addEtpCommand(program: Command): void {
  void program;
}
