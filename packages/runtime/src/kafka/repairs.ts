import { createRequire } from 'node:module';
import { decompress as decompressZstd } from 'fzstd';
import kafkajs from 'kafkajs';

const require = createRequire(import.meta.url);

interface RequestQueue {
  pending: unknown[];
  scheduleCheckPendingRequests: (this: RequestQueue) => void;
}

type Decompress = (bytes: Uint8Array) => Uint8Array;

let isRepaired = false;

/** Mends kafkajs 2.2.4 for the whole process. It reaches into the package, which is pinned for that. */
export function repairKafkajs(): void {
  if (isRepaired) return;
  isRepaired = true;
  stopIdleSpin();
  registerCodecs();
}

/** With nothing pending, each connection's queue re-arms a timer of no length for ever. */
function stopIdleSpin(): void {
  const { prototype } = require('kafkajs/src/network/requestQueue') as { prototype: RequestQueue };
  const schedule = prototype.scheduleCheckPendingRequests;
  prototype.scheduleCheckPendingRequests = function () {
    if (this.pending.length > 0) schedule.call(this);
  };
}

/** Only gzip is built in, and a batch in any other codec crashes the consumer. */
function registerCodecs(): void {
  const { CompressionCodecs, CompressionTypes } = kafkajs;
  const lz4 = require('lz4js') as { decompress: Decompress };
  const readOnly = (decompress: Decompress) => () => ({
    decompress(buffer: Buffer): Buffer {
      const bytes = decompress(buffer);
      return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
    },
  });
  CompressionCodecs[CompressionTypes.Snappy] = require('kafkajs-snappy') as () => unknown;
  CompressionCodecs[CompressionTypes.LZ4] = readOnly(lz4.decompress);
  CompressionCodecs[CompressionTypes.ZSTD] = readOnly(decompressZstd);
}
