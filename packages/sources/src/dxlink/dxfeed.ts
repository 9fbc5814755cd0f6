import { readFile } from 'node:fs/promises';
import { unescape } from 'node:querystring';
import { parseSymbol } from '@vixd/formats';
import { InputError, isIsoDate, newYorkDate, type Right } from '@vixd/market';
import { parse } from 'csv-parse/sync';
import { request } from '../http.ts';
import { Refusal, type Instrument, type Link } from '../source.ts';
import { hasDelayedPath, type Listing, type Provider } from './provider.ts';

export interface DxfeedContract {
  url: string;
  token: string | undefined;
  /** The path or address of a list of instruments. */
  instruments: string;
}

const OPTION = /^\.([A-Z]+\d??)(\d\d)(\d\d)(\d\d)([CP])(\d+(?:\.\d+)?)$/;
const FUTURE = /^\/(([A-Z]+?)(?:\d\d)?[FGHJKMNQUVXZ]\d\d)(?::[A-Z]+)?$/;
const PROFILE_HEADER = /^#(\w+)::=TYPE$/;
const [UNAUTHORIZED, FORBIDDEN] = [401, 403];

export function dxfeed({ url, token, instruments }: DxfeedContract): Provider {
  return {
    refusal: (detail) =>
      new Refusal(`dxLink refused the login. Check VIXD_DXLINK_TOKEN. ${detail}`.trim()),
    async admit(link) {
      const text = await (isAddress(instruments) ? download(link, instruments) : load(instruments));
      const { listings, unread } = readInstruments(text, link);
      if (listings.length === 0) {
        throw new Error('VIXD_DXLINK_INSTRUMENTS lists no future or option, such as /VXU26:XCBF.');
      }
      if (unread.length > 0) {
        const count = `${unread.length} of VIXD_DXLINK_INSTRUMENTS`;
        link.notice('unread', `vixd cannot read ${count}, such as "${unread[0]}".`);
      }
      return { url, token, listings, isDelayed: hasDelayedPath(url) };
    },
  };
}

function isAddress(instruments: string): boolean {
  return /^https?:\/\//i.test(instruments);
}

/** A bare `/`, `?` or `#` in a password would make the user's name the host. */
export async function checkInstruments(instruments: string): Promise<void> {
  if (!isAddress(instruments)) return void (await load(instruments));
  const url = URL.canParse(instruments) ? new URL(instruments) : undefined;
  if (url && !`${url.pathname}${url.search}${url.hash}`.includes('@')) return;
  throw new InputError(
    'VIXD_DXLINK_INSTRUMENTS is no valid address. In a password, write / ? # as %2F %3F %23, and elsewhere @ as %40.',
  );
}

async function load(path: string): Promise<string> {
  const bytes = await readFile(path).catch(() => {
    // A mistyped address may hold a password or a token.
    const shown = /[@?]/.test(path) ? '' : ` "${path}", which is`;
    throw new InputError(
      `VIXD_DXLINK_INSTRUMENTS is${shown} neither a file that can be read nor an http or https address.`,
    );
  });
  return new TextDecoder(bytes[0] === 0xff ? 'utf-16le' : 'utf-8').decode(bytes);
}

async function download(link: Link, address: string): Promise<string> {
  const url = new URL(address);
  const [user, password] = [url.username, url.password].map((text) => unescape(text));
  const login = Buffer.from(`${user}:${password}`).toString('base64');
  for (const secret of [password, login]) link.hide(secret);
  url.username = url.password = '';
  const headers: Record<string, string> = user ? { Authorization: `Basic ${login}` } : {};
  const { ok, status, body } = await request(link, url.href, { headers });
  if (ok) return body.toString();
  const Fault = [UNAUTHORIZED, FORBIDDEN].includes(status) ? Refusal : Error;
  throw new Fault(`The address in VIXD_DXLINK_INSTRUMENTS answered HTTP ${status}.`);
}

/** Reads dxFeed's instrument profiles, or its symbols one on each line. */
export function readInstruments(
  text: string,
  link: Pick<Link, 'now' | 'calendar'>,
): { listings: Listing[]; unread: string[] } {
  const options = { relax_column_count: true, relax_quotes: true, skip_empty_lines: true };
  const rows: string[][] = parse(text, {
    ...options,
    trim: true,
    record_delimiter: ['\r\n', '\n', '\r'],
  });
  const headers = new Map<string, string[]>();
  const listings: Listing[] = [];
  const unread: string[] = [];
  for (const row of rows) {
    const declared = PROFILE_HEADER.exec(row[0]);
    if (declared) headers.set(declared[1], row);
    if (row[0].startsWith('#')) continue;
    const header = headers.get(row[0]);
    const cells = header ? [row[header.indexOf('SYMBOL')] ?? ''] : row.filter(Boolean);
    for (const symbol of cells) {
      const instrument = instrumentOf(symbol, header && row[header.indexOf('EXPIRATION')], link);
      if (instrument) listings.push([symbol, instrument]);
      // Indices and products need no listing, and profiles hold much else, such as spreads.
      else if (!header && !/^[A-Z]{1,6}$/.test(symbol)) unread.push(symbol);
    }
  }
  return { listings, unread };
}

function instrumentOf(
  symbol: string,
  expiration: string | undefined,
  link: Pick<Link, 'now' | 'calendar'>,
): Instrument | undefined {
  const option = OPTION.exec(symbol);
  if (option) {
    const [, root, year, month, day, right, strike] = option;
    const expiry = `20${year}-${month}-${day}`;
    return { kind: 'option', root, expiry, strike: Number(strike), right: right as Right };
  }
  const [, name, root] = FUTURE.exec(symbol) ?? [];
  if (!name) return undefined;
  if (isIsoDate(expiration)) return { kind: 'future', symbol: root, expiry: expiration };
  const { contract } = parseSymbol(name, newYorkDate(link.now()), link.calendar);
  return contract?.kind === 'future' ? contract : undefined;
}
