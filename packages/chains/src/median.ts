/** The middle value, or the higher of the two. */
export function median(values: number[]): number {
  return Float64Array.from(values).sort()[values.length >> 1];
}
