import { isAscii } from 'node:buffer';
import { InputError } from '@vixd/market';
import { readHead, UnusableFile, type Source } from '../source.ts';

export interface TextOptions {
  /** The code page of text that is not Unicode. */
  encoding?: string;
  note(text: string): void;
}

const HEAD_BYTES = 512;
const DEFAULT_CODE_PAGE = 'windows-1252';
const STREAM = { stream: true };

const MARKED_ENCODINGS: [mark: string, encoding: string][] = [
  ['\xEF\xBB\xBF', 'utf-8'],
  ['\xFF\xFE', 'utf-16le'],
  ['\xFE\xFF', 'utf-16be'],
];

const FOREIGN_FORMATS: [mark: string, advice: string][] = [
  ['\xFF\xFE\0\0', 'UTF-32 text. Save it as UTF-8'],
  ['\0\0\xFE\xFF', 'UTF-32 text. Save it as UTF-8'],
  [
    '\xD0\xCF\x11\xE0',
    'an Excel workbook of the old kind, or with a password. Save it as .xlsx or CSV',
  ],
  ['PAR1', 'a Parquet file. Export it as CSV'],
  ['%PDF', 'a PDF document. Export the table as CSV'],
  ['BZh9', 'a bzip2 archive. Unpack it, or use gzip or zip'],
  ['\xFD7zXZ', 'an xz archive. Unpack it, or use gzip or zip'],
  ['7z\xBC\xAF', 'a 7-Zip archive. Unpack it, or use gzip or zip'],
];

/** A file as text, whatever its encoding, in pieces of any length. */
export async function* readText(source: Source, options: TextOptions): AsyncGenerator<string> {
  const head = (await readHead(source, HEAD_BYTES)).toString('latin1');
  const encoding = encodingOf(source.name, head);
  const decoder: Pick<TextDecoder, 'decode'> = encoding
    ? new TextDecoder(encoding)
    : new UnmarkedDecoder(options);
  for await (const chunk of source.open()) {
    const text = decoder.decode(chunk, STREAM);
    if (text.includes('\uFFFD'))
      options.note('Some of its bytes are not valid text, and show as \uFFFD.');
    yield withoutPadding(text);
  }
  yield withoutPadding(decoder.decode());
}

/** A small file's whole text, with plain line ends. */
export async function readWholeText(
  source: Source,
  options: TextOptions,
  limit: { characters: number; refusal: string },
): Promise<string> {
  let text = '';
  for await (const piece of readText(source, options)) {
    text += piece;
    if (text.length > limit.characters) throw new InputError(limit.refusal);
  }
  return text.replace(/\r\n?/g, '\n');
}

function encodingOf(name: string, head: string): string | undefined {
  const foreign = FOREIGN_FORMATS.find(([mark]) => head.startsWith(mark));
  if (foreign) throw new UnusableFile(`${name} is ${foreign[1]}.`);
  if (head.startsWith('ustar', 257)) {
    throw new UnusableFile(`${name} is a tar archive. Unpack it, and give its folder.`);
  }
  const marked = MARKED_ENCODINGS.find(([mark]) => head.startsWith(mark));
  if (marked) return marked[1];
  // Without a mark, UTF-16 shows in the zero that goes with each Latin letter.
  if (/^(?:[^\0]\0){2}/.test(head)) return 'utf-16le';
  if (/^(?:\0[^\0]){2}/.test(head)) return 'utf-16be';
  // eslint-disable-next-line no-control-regex
  const controls = head.replace(/(?<=[^\0])\0+$/, '').match(/[\0-\x08\x0E-\x19]/g)?.length ?? 0;
  if (controls > 1 + head.length / 32) throw new UnusableFile(`${name} is not a text file.`);
  return undefined;
}

/** Drops what crashes, DOS and the joining of files leave behind. */
function withoutPadding(text: string): string {
  // eslint-disable-next-line no-control-regex
  return text.replace(/[\0\x1A\uFEFF]+/g, '');
}

/** Text with no byte-order mark is UTF-8 if its first bytes beyond ASCII mostly read as that. */
class UnmarkedDecoder {
  readonly #options: TextOptions;
  readonly #codePage: TextDecoder;
  #chosen: TextDecoder | undefined;
  #undecided: Uint8Array = new Uint8Array();

  constructor(options: TextOptions) {
    this.#options = options;
    this.#codePage = codePageDecoder(options.encoding ?? DEFAULT_CODE_PAGE);
  }

  /** Without a chunk, ends the text. */
  decode(chunk?: Uint8Array): string {
    if (this.#chosen) return this.#chosen.decode(chunk, { stream: chunk !== undefined });
    const bytes = Buffer.concat([this.#undecided, chunk ?? new Uint8Array()]);
    if (isAscii(bytes)) return bytes.toString('latin1');

    const text = new TextDecoder('utf-8', { ignoreBOM: true }).decode(bytes, {
      stream: chunk !== undefined,
    });
    const beyondAscii = text.replace(/\p{ASCII}+/gu, '');
    if (beyondAscii === '') {
      // The chunk stops inside the first such character.
      this.#undecided = bytes.subarray(text.length);
      return text;
    }
    const isUtf8 = beyondAscii.length >= 3 * (beyondAscii.split('\uFFFD').length - 1);
    if (!isUtf8 && this.#options.encoding === undefined) {
      this.#options.note('Not Unicode, so read as Windows-1252; --encoding names another.');
    }
    this.#chosen = isUtf8 ? new TextDecoder() : this.#codePage;
    // Always as a stream: some Node releases otherwise take Windows-1252 for Latin-1.
    return this.#chosen.decode(bytes, STREAM);
  }
}

function codePageDecoder(name: string): TextDecoder {
  try {
    return new TextDecoder(name);
  } catch {
    throw new InputError(`--encoding ${name} is not a known encoding, such as windows-1251.`);
  }
}
