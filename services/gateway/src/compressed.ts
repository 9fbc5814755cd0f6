import { pipeline, Writable } from 'node:stream';
import { constants, createGzip } from 'node:zlib';

/** Figures' digits hardly compress, so a higher level costs much and saves little. */
const LEVEL = 4;

/** Gzips into `output`. What is written together is sent at once, and waits for nothing more. */
export function compressed(output: Writable): Writable {
  const gzip = createGzip({ level: LEVEL, flush: constants.Z_SYNC_FLUSH });
  const input = new Writable({
    writev: (writes, done) =>
      void gzip.write(Buffer.concat(writes.map(({ chunk }) => chunk as Buffer)), () => done()),
    destroy(error, done) {
      gzip.destroy();
      done(error);
    },
  });
  pipeline(gzip, output, () => input.destroy());
  return input;
}

/** Whether an Accept-Encoding header lists gzip, without a weight of zero. */
export function acceptsGzip(header = ''): boolean {
  return header.split(',').some((coding) => /^\s*gzip\s*(?:$|;\s*q=[\d.]*[1-9])/i.test(coding));
}
