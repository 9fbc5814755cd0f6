// Writes DBN version 3. The tests of the Databento source have the vendor's own client read it.
const [NO_PRICE, NO_TIME] = [2n ** 63n - 1n, 2n ** 64n - 1n];
const SYMBOL_BYTES = 71;

export const BOOK_TYPES = { 'cbbo-1s': 192, 'cbbo-1m': 193, 'bbo-1s': 195, 'bbo-1m': 196 };

const nanoseconds = (time?: number) => (time === undefined ? NO_TIME : BigInt(time) * 1_000_000n);
const billionths = (price?: number) =>
  price === undefined ? NO_PRICE : BigInt(Math.round(price * 1e9));

function record(type: number, length: number, id: number, time?: number) {
  const bytes = Buffer.alloc(length);
  bytes[0] = length / 4;
  bytes[1] = type;
  bytes.writeUInt16LE(id === 0 ? 0 : 1, 2);
  bytes.writeUInt32LE(id, 4);
  bytes.writeBigUInt64LE(nanoseconds(time), 8);
  return bytes;
}

export function metadata(
  dataset: string,
  mappings: { symbol: string; id: number; from: string; until: string }[] = [],
) {
  const count = (value: number) => Buffer.from(new Uint32Array([value]).buffer);
  const text = (value: string) => Buffer.from(value.padEnd(SYMBOL_BYTES, '\0'));
  const date = (value: string) => count(Number(value.replaceAll('-', '')));
  const fixed = Buffer.alloc(100);
  fixed.write(dataset);
  fixed.writeUInt16LE(0xffff, 16);
  fixed.writeBigUInt64LE(NO_TIME, 26);
  fixed[42] = 0xff;
  fixed.writeUInt16LE(SYMBOL_BYTES, 45);
  const body = Buffer.concat([
    fixed,
    ...[0, 0, 0, 0, mappings.length].map(count),
    ...mappings.flatMap(({ symbol, id, from, until }) => {
      return [text(symbol), count(1), date(from), date(until), text(String(id))];
    }),
  ]);
  const padding = Buffer.alloc((8 - (body.length % 8)) % 8);
  return Buffer.concat([
    Buffer.from('DBN\x03'),
    count(body.length + padding.length),
    body,
    padding,
  ]);
}

export function book(
  id: number,
  time: number | undefined,
  { bid, ask, flags = 128 }: { bid?: number; ask?: number; flags?: number },
  type = BOOK_TYPES['cbbo-1s'],
) {
  const bytes = record(type, 80, id);
  bytes.writeBigInt64LE(NO_PRICE, 16);
  bytes.write('N', 29);
  bytes[30] = flags;
  bytes.writeBigUInt64LE(nanoseconds(time), 32);
  bytes.writeBigInt64LE(billionths(bid), 48);
  bytes.writeBigInt64LE(billionths(ask), 56);
  bytes.writeUInt32LE(bid === undefined ? 0 : 10, 64);
  bytes.writeUInt32LE(ask === undefined ? 0 : 10, 68);
  return bytes;
}

export function trade(id: number, time: number, price?: number) {
  const bytes = record(0, 48, id, time);
  bytes.writeBigInt64LE(billionths(price), 16);
  bytes.write('TN', 28);
  bytes.writeBigUInt64LE(nanoseconds(time), 32);
  return bytes;
}

export function statistic(id: number, time: number, date: string, price: number, type = 3) {
  const bytes = record(24, 80, id, time);
  bytes.writeBigUInt64LE(nanoseconds(time), 16);
  bytes.writeBigUInt64LE(nanoseconds(Date.parse(date)), 24);
  bytes.writeBigInt64LE(billionths(price), 32);
  bytes.writeBigInt64LE(NO_PRICE, 40);
  bytes.writeUInt16LE(type, 56);
  bytes[60] = 1;
  return bytes;
}

export function mapping(id: number, symbol: string, asked = symbol, time = 0) {
  const bytes = record(22, 176, id, time);
  bytes[16] = asked === symbol ? 1 : 4;
  bytes.write(asked, 17);
  bytes[88] = 1;
  bytes.write(symbol, 89);
  bytes.fill(0xff, 160);
  return bytes;
}

export function notice(type: 'error' | 'system', code: number, text: string, time = 0) {
  const bytes = record(type === 'error' ? 21 : 23, 320, 0, time);
  bytes.write(text, 16, 301);
  if (type === 'error') bytes.set([code, 1], 318);
  else bytes[319] = code;
  return bytes;
}
