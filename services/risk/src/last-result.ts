/** A result that stays the same object for as long as its inputs do. */
export class LastResult<T> {
  #last: { inputs: readonly unknown[]; result: T } | undefined;

  of(inputs: readonly unknown[], compute: () => T): T {
    const last = this.#last;
    const isSame = last?.inputs.length === inputs.length;
    if (isSame && inputs.every((input, index) => input === last.inputs[index])) return last.result;
    this.#last = { inputs, result: compute() };
    return this.#last.result;
  }
}
