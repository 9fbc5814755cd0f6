/** Dark and cool to light and warm, rising steadily in lightness so that it also reads in grey. */
const STOPS = [
  [38, 46, 116],
  [36, 96, 164],
  [42, 146, 156],
  [128, 192, 124],
  [250, 224, 110],
];

export const HEAT_GRADIENT = `linear-gradient(to right, ${STOPS.map(cssColour).join(', ')})`;

/** The colour at a share of the scale. Beyond either end it is that end's. */
export function heatColour(share: number): string {
  const position = Math.min(Math.max(share, 0), 1) * (STOPS.length - 1);
  const below = Math.min(Math.floor(position), STOPS.length - 2);
  const [from, to] = [STOPS[below], STOPS[below + 1]];
  return cssColour(from.map((part, index) => part + (position - below) * (to[index] - part)));
}

function cssColour(parts: number[]): string {
  return `rgb(${parts.map(Math.round).join(' ')})`;
}
