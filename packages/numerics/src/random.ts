import { millsRatio } from './normal.ts';

export interface Random {
  /** Strictly between 0 and 1, with 32 random bits. */
  uniform: () => number;
  /** Standard normal. */
  normal: () => number;
  /** The draws that calls of `normal` would give, at less cost. */
  fillNormal: (values: Float64Array) => Float64Array;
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

/** The same seed always gives the same draws. */
export function createRandom(seed: number): Random {
  const state = initialState(seed);
  return {
    uniform: () => drawUniform(state),
    normal: () => drawNormal(state),
    fillNormal: (values) => fillNormal(state, values),
  };
}

/** Blackman and Vigna's xoshiro128**. */
function nextWord(state: Int32Array): number {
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

function drawUniform(state: Int32Array): number {
  return ((nextWord(state) >>> 0) + 0.5) / 2 ** 32;
}

function drawNormal(state: Int32Array): number {
  // The low seven bits pick the layer, and the other 25 a signed position in it.
  const word = nextWord(state);
  const layer = word & (LAYERS - 1);
  const x = (((word >> 7) + 0.5) / 2 ** 24) * EDGES[layer];
  return Math.abs(x) < EDGES[layer + 1] ? x : drawAtEdge(state, layer, x);
}

/** The one draw in forty that falls where its layer overhangs the curve, or in the tail. */
function drawAtEdge(state: Int32Array, layer: number, x: number): number {
  if (layer > 0) {
    const height = HEIGHTS[layer] + drawUniform(state) * (HEIGHTS[layer + 1] - HEIGHTS[layer]);
    return height < bell(x) ? x : drawNormal(state);
  }
  for (;;) {
    const excess = -Math.log(drawUniform(state)) / TAIL_START;
    if (-2 * Math.log(drawUniform(state)) > excess * excess) {
      return Math.sign(x) * (TAIL_START + excess);
    }
  }
}

function fillNormal(state: Int32Array, values: Float64Array): Float64Array {
  for (let i = 0; i < values.length; i++) values[i] = drawNormal(state);
  return values;
}
