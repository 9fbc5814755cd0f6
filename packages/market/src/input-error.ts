/** A fault in what the user gave: a file, a flag or a setting. The command exits with 2. */
export class InputError extends Error {
  override readonly name = 'InputError';
}
