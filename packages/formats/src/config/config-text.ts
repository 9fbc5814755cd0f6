import { InputError } from '@vixd/market';
import { parseDocument } from 'yaml';
import { describeSize, FILE_LIMITS } from '../limits.ts';
import type { Source } from '../source.ts';
import { readWholeText, type TextOptions } from '../text/encoding.ts';
import { strictJson } from '../text/typed-json.ts';

/** Reads YAML or JSON. An empty file is an empty configuration. */
export async function readConfig(source: Source, options: TextOptions): Promise<unknown> {
  const characters = FILE_LIMITS.configCharacters;
  const refusal = `${source.name} is larger than ${describeSize(characters)}, the limit for configuration.`;
  const text = await readWholeText(source, options, { characters, refusal });
  const document = parseDocument(withWholeNumbers(tidy(text)), { merge: true });
  try {
    const fault = document.errors.at(0);
    if (fault) throw fault;
    return document.toJS() ?? {};
  } catch (error) {
    // The first line has the cause and the place; the rest is an excerpt.
    const cause = (error as Error).message.split('\n')[0].replace(/:$/, '');
    throw new InputError(`${source.name} is not valid YAML or JSON: ${cause}.`);
  }
}

/** Undoes what editors and word processors do to typed text. Line numbers stay as they were. */
function tidy(typed: string): string {
  const text = typed
    .replace(/^```.*/gm, '')
    .replace(/[\u00A0\u2007\u202F]/g, ' ')
    .replace(/[\u200B\u2060]/g, '')
    .replace(/(^|[\s:[{,])[\u201C\u201E]([^"\u201C\u201D\n]*)[\u201C\u201D]/g, '$1"$2"')
    .replace(/(^|[\s:[{,])\u2018([^'\u2019\n]*)\u2019/g, "$1'$2'")
    .replace(/^[ \t]+/gm, (indent) => indent.replaceAll('\t', '    '));
  return /^\s*(?:\{|\/[/*])/.test(text) ? strictJson(text) : text;
}

/** Between braces a comma ends a value, so `{ within: 5,000 }` would be 5 and a key `000`. */
function withWholeNumbers(text: string): string {
  const quotedOrNumber =
    /"[^"\n]*"|'[^'\n]*'|(?<=: +|":)([-+]?\$?\d[\d.]*(?:,\d[\d.]*)+%?)(?=\s*[,}])/g;
  return text.replace(quotedOrNumber, (found, number?: string) => (number ? `"${number}"` : found));
}
