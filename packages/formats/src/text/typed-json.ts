/** A string, which is kept whole even if unclosed, or a comment, a code fence, NaN or Infinity. */
const LIBERTIES =
  /"[^"\\\n]*(?:\\.[^"\\\n]*)*"?|\/\/.*|\/\*[^]*?(?:\*\/|$)|```.*|\bNaN\b|-?\bInfinity\b/g;
const TRAILING_COMMA = /("[^"\\\n]*(?:\\.[^"\\\n]*)*"?)|,(?=\s*(?:[\]}]|$))/g;

/** Removes the liberties that people and Python take with JSON. Line numbers stay as they were. */
export function strictJson(text: string): string {
  const plain = text.replace(LIBERTIES, (match) => {
    if (match.startsWith('"')) return match;
    return /^(?:N|-?I)/.test(match) ? `"${match}"` : match.replace(/[^\n]/g, '');
  });
  return plain.replace(TRAILING_COMMA, '$1');
}

/** The value, or the parser's complaint as an `Error`. */
export function parseTypedJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    try {
      return JSON.parse(strictJson(text));
    } catch (error) {
      return error;
    }
  }
}
