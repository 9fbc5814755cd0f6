const UNUSUAL = /[^ -~]|^['=]/;
const INVISIBLE = /[\u00AD\u200B\u200E\u200F\u2060\uFEFF]/g;
const BLANK = /^(?:|[-.\u2013\u2014]|--|#?n\/?a|nan|nat|null|none|<na>|\\n)$/i;

/** A cell's text without padding, or the marks by which a spreadsheet keeps it as text. */
export function cleanCell(cell: string): string {
  const text = cell.trim();
  if (!UNUSUAL.test(text)) return text;
  const visible = text
    .replace(INVISIBLE, '')
    .replace(/\p{Zs}/gu, ' ')
    .normalize()
    .trim();
  return visible.replace(/^="(.*)"$|^'(.*?)'?$/s, '$1$2').trim();
}

/** Whether a clean cell is one of the ways of writing that there is no value. */
export function isBlank(text: string): boolean {
  return text.length <= 4 && BLANK.test(text);
}

/** Brings full-width digits, other spaces, dashes and apostrophes down to ASCII. */
export function toAscii(text: string): string {
  return text
    .normalize('NFKC')
    .replace(/[\u2010-\u2015\u2212]/g, '-')
    .replaceAll('\u2019', "'");
}

/** A ticker, a symbol or a keyword in capitals, without a full stop after it. */
export function toCode(text: string): string {
  return /^[A-Z\d]*$/.test(text) ? text : toAscii(text).toUpperCase().replace(/\.$/, '');
}

/** A name without its letter case, spaces or punctuation, for matching. */
export function looseName(text: string): string {
  return toAscii(text)
    .toLowerCase()
    .replace(/[^\p{L}\d]/gu, '');
}

/** A cell as a message shows it. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}...` : text);
}
