import { millsRatio } from './normal.ts';

export interface Random {
  /** Strictly between 0 and 1, with 32 random bits. */
  uniform: () => number;
  /** Standard normal. */
  normal: () => number;
}

const LAYERS = 128;
/** Where the tail of a 128-layer ziggurat begins (Marsaglia and Tsang 2000). */
const TAIL_START = 3.442619855899;

const bell = (x: number): number => Math.exp(-0.5 * x * x);

/** The right edges of layers of equal area under the bell curve, widest first. */
function zigguratEdges(): Float64Array {
  const edges = new Float64Array(LAYERS + 1);
  edges[0] = TAIL_START + millsRatio(TAIL_START);
  edges[1] = TAIL_START;
  const area = edges[0] * bell(TAIL_START);
  for (let layer = 2; layer < LAYERS; layer++) {
    edges[layer] = Math.sqrt(-2 * Math.log(area / edges[layer - 1] + bell(edges[layer - 1])));
  }
  return edges;
}

const EDGES = zigguratEdges();
const HEIGHTS = EDGES.map(bell);

/** Hashes every bit of the seed into each word, so that neighbouring seeds are unrelated. */
function initialState(seed: number): Int32Array {
  const bits = new DataView(new ArrayBuffer(8));
  bits.setFloat64(0, seed);
  const scramble = (word: number): number => {
    const once = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
    const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
    return twice ^ (twice >>> 16);
  };
  return Int32Array.of(1, 2, 3, 4).map((word) =>
    scramble(scramble(bits.getInt32(0) + Math.imul(word, 0x9e3779b9)) ^ bits.getInt32(4)),
  );
}

/** Blackman and Vigna's xoshiro128**. The same seed always gives the same draws. */
export function createRandom(seed: number): Random {
  const state = initialState(seed);

  function nextWord(): number {
    const scaled = Math.imul(state[1], 5);
    const shifted = state[1] << 9;
    state[2] ^= state[0];
    state[3] ^= state[1];
    state[1] ^= state[2];
    state[0] ^= state[3];
    state[2] ^= shifted;
    state[3] = (state[3] << 11) | (state[3] >>> 21);
    return Math.imul((scaled << 7) | (scaled >>> 25), 9);
  }

  function uniform(): number {
    return ((nextWord() >>> 0) + 0.5) / 2 ** 32;
  }

  function tail(): number {
    for (;;) {
      const excess = -Math.log(uniform()) / TAIL_START;
      if (-2 * Math.log(uniform()) > excess * excess) return TAIL_START + excess;
    }
  }

  function normal(): number {
    for (;;) {
      // The low seven bits pick the layer, and the other 25 a signed position in it.
      const word = nextWord();
      const layer = word & (LAYERS - 1);
      const x = (((word >> 7) + 0.5) / 2 ** 24) * EDGES[layer];
      if (Math.abs(x) < EDGES[layer + 1]) return x;
      if (layer === 0) return Math.sign(x) * tail();
      if (HEIGHTS[layer] + uniform() * (HEIGHTS[layer + 1] - HEIGHTS[layer]) < bell(x)) return x;
    }
  }

  return { uniform, normal };
}
