export const MAX_NODES = 640;
export const MAX_STEPS = 64;
export const MAX_LEVELS = 256;
export const MAX_QUOTES = 4096;
/** The levels whose volatilities can be fitted: four vectors of four. */
export const MAX_KNOTS = 16;
