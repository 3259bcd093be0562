import type { Axis } from '../../axis.js';
import { pointStyle } from '../../markers.js';
import { type ExplorerData, RESOLUTION } from '../data.js';
import { type Box, drawAxes, FONT } from './axes.js';
import { makeStamp, press, type Stamp } from './raster.js';

/** How near the pointer must be to a point, in CSS pixels. */
const REACH = 12;

/** The canvas and the points on it. */
export class Scene {
  /** Every point's x and then every point's y, as they are shown now. */
  readonly positions: Float32Array;
  private readonly context: CanvasRenderingContext2D;
  private readonly tickRoom: number;
  private box: Box = { left: 0, top: 0, width: 1, height: 1 };
  private ratio: number = 1;
  private image: ImageData = new ImageData(1, 1);
  private stamps: Stamp[] = [];

  constructor(
    private readonly canvas: HTMLCanvasElement,
    private readonly data: ExplorerData,
  ) {
    this.positions = new Float32Array(2 * data.order.length);
    this.context = canvas.getContext('2d') as CanvasRenderingContext2D;
    this.context.font = FONT;
    const labels = data.stops.flatMap(({ axes }) => axes[1].labels);
    this.tickRoom = Math.ceil(labels.reduce((most, text) => Math.max(most, this.context.measureText(text).width), 0));
    this.resize();
  }

  /** Fits the pixels to the canvas's size on the screen. */
  resize(): void {
    const { canvas, data } = this;
    const [width, height] = [Math.max(200, canvas.clientWidth), Math.max(150, canvas.clientHeight)];
    const left = this.tickRoom + 32;
    this.ratio = window.devicePixelRatio;
    this.box = { left, top: 6, width: width - left - 16, height: height - 52 };
    [canvas.width, canvas.height] = [Math.round(width * this.ratio), Math.round(height * this.ratio)];
    this.context.scale(this.ratio, this.ratio);
    this.image = new ImageData(canvas.width, canvas.height);

    const { radius, opacity } = pointStyle(data.order.length, this.box.width * this.box.height);
    const made = new Map<string, Stamp>();
    this.stamps = data.groups.map(({ marker }) => {
      const key = marker.shape + marker.color;
      if (!made.has(key)) made.set(key, makeStamp(marker, radius * this.ratio, opacity, canvas.width));
      return made.get(key) as Stamp;
    });
  }

  /** A point's distance from the canvas's left edge, in CSS pixels. */
  x(point: number): number {
    return this.box.left + (this.box.width * this.positions[point]) / RESOLUTION;
  }

  /** A point's distance from the canvas's top edge, in CSS pixels. */
  y(point: number): number {
    return this.box.top + this.box.height * (1 - this.positions[this.data.order.length + point] / RESOLUTION);
  }

  /** Draws the points where they are now. */
  draw(axes: [Axis, Axis]): void {
    const { image, ratio, stamps } = this;
    const { order, ofPoint } = this.data;
    const pixels = new Int32Array(image.data.buffer).fill(-1);
    const stride = image.width;
    for (const point of order) {
      press(pixels, ((this.y(point) * ratio) | 0) * stride + ((this.x(point) * ratio) | 0), stamps[ofPoint[point]]);
    }
    this.context.putImageData(image, 0, 0);
    drawAxes(this.context, this.box, axes);
  }

  /** The point nearest to a place on the canvas, or null if none is within reach. */
  nearest(x: number, y: number): number | null {
    let found: number | null = null;
    let least = REACH ** 2;
    for (const point of this.data.order) {
      const distance = (this.x(point) - x) ** 2 + (this.y(point) - y) ** 2;
      if (distance <= least) [found, least] = [point, distance];
    }
    return found;
  }
}
