import { crc32, deflateRawSync } from 'node:zlib';

/** A zip of the given files, laid out as PKWARE's APPNOTE describes. */
export function zipOf(files: Record<string, string | Buffer>, { stored = false } = {}): Buffer {
  const bodies: Buffer[] = [];
  const directory: Buffer[] = [];
  for (const [name, content] of Object.entries(files)) {
    const data = Buffer.from(content);
    const packed = stored ? data : deflateRawSync(data, { level: 1 });
    const terms = Buffer.concat([
      shorts(20, 0, stored ? 0 : 8, 0, 0),
      longs(crc32(data), packed.length, data.length),
      shorts(name.length, 0),
    ]);
    const place = longs(0, Buffer.concat(bodies).length);
    directory.push(longs(0x02014b50), shorts(20), terms, shorts(0, 0, 0), place, Buffer.from(name));
    bodies.push(longs(0x04034b50), terms, Buffer.from(name), packed);
  }
  const [body, index, count] = [
    Buffer.concat(bodies),
    Buffer.concat(directory),
    Object.keys(files).length,
  ];
  const end = [
    longs(0x06054b50),
    shorts(0, 0, count, count),
    longs(index.length, body.length),
    shorts(0),
  ];
  return Buffer.concat([body, index, ...end]);
}

const shorts = (...values: number[]) => Buffer.from(new Uint16Array(values).buffer);
const longs = (...values: number[]) => Buffer.from(new Uint32Array(values).buffer);
