import type uPlot from 'uplot';
import { colourOf, type Colour } from '../theme.ts';

export const FONT_FAMILY = '"IBM Plex Sans", system-ui, sans-serif';

export type Mark = 'dot' | 'ring' | 'cross' | 'square' | 'up' | 'down';

interface Stroke {
  colour: Colour;
  width?: number;
  dash?: number[];
  opacity?: number;
}

interface Lettering {
  colour: Colour;
  align?: CanvasTextAlign;
  /** Pixels right and down from the point. */
  offset: [number, number];
}

export type Point = [x: number, y: number];

// prettier-ignore
const CORNERS = {
  square: [[-1, -1], [1, -1], [1, 1], [-1, 1]],
  up: [[0, -1], [1, 1], [-1, 1]],
  down: [[0, 1], [1, -1], [-1, -1]],
};

/** Draws what uPlot has no series for. Points are in the axes' units, and sizes in CSS pixels. */
export class Painter {
  readonly context: CanvasRenderingContext2D;
  readonly #chart: uPlot;
  readonly #colours = new Map<Colour, string>();
  readonly #lettered: { left: number; right: number; y: number }[] = [];

  constructor(chart: uPlot) {
    this.#chart = chart;
    this.context = chart.ctx;
  }

  /** Runs `paint` with the origin at the plotting area's corner, and clipped to that area. */
  within(paint: ((painter: Painter) => void) | undefined): void {
    const { context } = this;
    const { left, top, width, height } = this.#chart.bbox;
    context.save();
    context.beginPath();
    context.rect(left, top, width, height);
    context.clip();
    context.translate(Math.round(left), Math.round(top));
    context.scale(devicePixelRatio, devicePixelRatio);
    paint?.(this);
    context.restore();
  }

  get width(): number {
    return this.#chart.bbox.width / devicePixelRatio;
  }

  pixelOf([x, y]: Point): Point {
    return [this.#chart.valToPos(x, 'x'), this.#chart.valToPos(y, 'y')];
  }

  line(points: Point[], { colour, width = 1, dash = [], opacity = 1 }: Stroke): void {
    const { context } = this;
    context.beginPath();
    for (const point of points) context.lineTo(...this.pixelOf(point));
    context.strokeStyle = this.#colour(colour);
    context.lineWidth = width;
    context.lineCap = 'butt';
    context.globalAlpha = opacity;
    context.setLineDash(dash);
    context.stroke();
    context.globalAlpha = 1;
  }

  area(outline: Point[], colour: Colour, opacity: number): void {
    const { context } = this;
    context.beginPath();
    for (const point of outline) context.lineTo(...this.pixelOf(point));
    context.fillStyle = this.#colour(colour);
    context.globalAlpha = opacity;
    context.fill();
    context.globalAlpha = 1;
  }

  /** A range such as bid to ask, never too short to see. */
  bar(x: number, [low, high]: Point, { colour, width = 3, opacity = 1 }: Stroke): void {
    const [[centre, bottom], [, top]] = [this.pixelOf([x, low]), this.pixelOf([x, high])];
    const height = Math.max(bottom - top, 2);
    this.context.fillStyle = this.#colour(colour);
    this.context.globalAlpha = opacity;
    this.context.fillRect(centre - width / 2, (top + bottom - height) / 2, width, height);
    this.context.globalAlpha = 1;
  }

  mark(point: Point, mark: Mark, colour: Colour, radius = 3): void {
    const { context } = this;
    const [x, y] = this.pixelOf(point);
    context.beginPath();
    if (mark === 'cross') {
      for (const side of [-radius, radius]) {
        context.moveTo(x - radius, y - side);
        context.lineTo(x + radius, y + side);
      }
    } else {
      if (mark === 'dot' || mark === 'ring') context.arc(x, y, radius, 0, 2 * Math.PI);
      else {
        for (const [right, down] of CORNERS[mark])
          context.lineTo(x + right * radius, y + down * radius);
        context.closePath();
      }
      context.fillStyle = this.#colour(mark === 'ring' || mark === 'square' ? 'panel' : colour);
      context.fill();
    }
    context.strokeStyle = this.#colour(colour);
    context.lineWidth = mark === 'dot' ? 0.5 : 1.2;
    context.setLineDash([]);
    context.stroke();
  }

  /** Stays inside the plotting area. Gives false, and draws nothing, if it would cover earlier text. */
  text(point: Point, text: string, { colour, align = 'center', offset }: Lettering): boolean {
    const { context } = this;
    context.font = `500 10.5px ${FONT_FAMILY}`;
    const { width } = context.measureText(text);
    const [x, y] = this.pixelOf(point).map((pixel, axis) => pixel + offset[axis]);
    const wanted = x - width * (align === 'center' ? 0.5 : Number(align === 'right'));
    const left = Math.max(1, Math.min(wanted, this.width - width - 1));
    const right = left + width + 3;
    const covers = this.#lettered.some(
      (other) => left < other.right && other.left < right && Math.abs(y - other.y) < 11,
    );
    if (covers) return false;
    this.#lettered.push({ left, right, y });
    context.textAlign = 'left';
    context.textBaseline = 'middle';
    context.lineJoin = 'round';
    context.lineWidth = 3;
    context.setLineDash([]);
    context.strokeStyle = this.#colour('panel');
    context.strokeText(text, left, y);
    context.fillStyle = this.#colour(colour);
    context.fillText(text, left, y);
    return true;
  }

  #colour(name: Colour): string {
    const colour = this.#colours.get(name) ?? colourOf(name);
    this.#colours.set(name, colour);
    return colour;
  }
}
