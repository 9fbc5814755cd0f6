/** One row of typed values as a line that the table readers take in only one way. */
export function csvLine(values: readonly unknown[]): string {
  return `${values.map(csvCell).join(',')}\n`;
}

function csvCell(value: unknown): string {
  if (typeof value === 'bigint' || typeof value === 'boolean') return String(value);
  if (typeof value === 'number') {
    // 18.125 could have a thousands separator, and 18.1250 cannot.
    const text = String(value);
    return text.at(-4) === '.' && !text.includes('e') ? `${text}0` : text;
  }
  if (typeof value !== 'string') return '';
  const text = value.replace(/[\r\n]+/g, ' ');
  return /[",]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
