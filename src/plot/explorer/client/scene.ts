import { bareAxis, linearAxis } from '../../axis.js';
import { GREY } from '../../colors.js';
import { type Marker, pointStyle } from '../../markers.js';
import { drawAxes, MARGINS } from './axes.js';
import type { Colouring } from './colourings.js';
import { makeStamp, paled, pixelsOf, press, type Stamp } from './raster.js';
import { Viewport } from './viewport.js';

/** How near the pointer must be to a point, in CSS pixels. */
const REACH = 12;
/** With more points in view, only the topmost in each pixel is drawn, as in a figure. */
const MOST_UNTHINNED = 20_000;

/** The points in the plot, and how each is drawn. */
export class Scene {
  readonly viewport = new Viewport();
  /** Every point's x and then every point's y, from 0 to 1, as they are shown now. */
  readonly positions: Float32Array;
  /** The title and the whole range of the x axis, and of the y axis unless the plot has strips. */
  axes: { title: string; domain: [number, number] }[] = [];
  /** The canvas's size in CSS pixels. */
  size: [number, number] = [1, 1];
  /** The points that are drawn, from the lowest to the topmost. */
  private drawn: Int32Array = new Int32Array(0);
  /** The colour of each of those, and the place of its shape in `shapes`. */
  private colors: Int32Array = new Int32Array(0);
  private shapeOf: Int32Array = new Int32Array(0);
  private shapes: Marker[] = [];
  /** Each point's place in the image, or −1 if it is not to be drawn. */
  private readonly centres: Int32Array;
  private stamps: { key: string; list: Stamp[] } = { key: '', list: [] };
  private image: ImageData = new ImageData(1, 1);

  /** `order` has the points in the order of drawing, and `ramp` the colour of each level of a measurement. */
  constructor(
    private readonly order: number[],
    private readonly ramp: string[],
  ) {
    this.positions = new Float32Array(2 * order.length);
    this.centres = new Int32Array(order.length);
  }

  /** Fits the plot to a canvas of this size. */
  resize(width: number, height: number): void {
    const { left, top, right, bottom } = MARGINS;
    this.size = [Math.max(200, width), Math.max(150, height)];
    this.viewport.box = { left, top, width: this.size[0] - left - right, height: this.size[1] - top - bottom };
  }

  /** Colours the points that are `shown`. If some are to stand out, the others are pale and lie under them. */
  style({ grouping, measurement }: Colouring, shown: Uint8Array, standingOut: Uint8Array | null): void {
    const markers = grouping.groups.map(({ marker }) => marker);
    const keys = markers.map(({ shape, isHollow }) => (isHollow ? `hollow ${shape}` : shape));
    const distinct = [...new Set(keys)];
    const shapeOfGroup = keys.map((key) => distinct.indexOf(key));
    this.shapes = distinct.map((key) => markers[keys.indexOf(key)]);
    this.stamps.key = '';

    const palette = pixelsOf(measurement ? [...this.ramp, GREY] : markers.map(({ color }) => color));
    const colorOf = measurement?.levels ?? grouping.ofPoint;
    const isPale = (point: number): boolean => standingOut?.[point] === 0;
    const visible = this.order.filter((point) => shown[point]);
    this.drawn = new Int32Array(visible.filter(isPale).concat(visible.filter((point) => !isPale(point))));
    this.colors = this.drawn.map((point) => (isPale(point) ? paled(palette[colorOf[point]]) : palette[colorOf[point]]));
    this.shapeOf = this.drawn.map((point) => shapeOfGroup[grouping.ofPoint[point]]);
  }

  /** A point's distance from the canvas's left edge, in CSS pixels. */
  x(point: number): number {
    return this.viewport.x(this.positions[point]);
  }

  /** A point's distance from the canvas's top edge, in CSS pixels. */
  y(point: number): number {
    return this.viewport.y(this.positions[this.order.length + point]);
  }

  /** Whether a point is inside the frame. */
  isInView(point: number): boolean {
    return this.viewport.holds(this.x(point), this.y(point));
  }

  /** The drawn point nearest to a place on the canvas, or null if none is within reach. */
  nearest(x: number, y: number): number | null {
    let found: number | null = null;
    let least = REACH ** 2;
    for (const point of this.drawn) {
      const distance = (this.x(point) - x) ** 2 + (this.y(point) - y) ** 2;
      if (distance <= least && this.isInView(point)) [found, least] = [point, distance];
    }
    return found;
  }

  /** Finds the points' places in an image `stride` pixels wide, and returns how many are in view. */
  private locate(ratio: number, stride: number): number {
    const { positions, centres, viewport } = this;
    const { left, top, width, height } = viewport.box;
    const [x0, y0] = [viewport.x(0), viewport.y(0)];
    const [across, up] = [viewport.x(1) - x0, viewport.y(1) - y0];
    const count = centres.length;
    let inView = 0;
    for (let point = 0; point < count; point++) {
      const x = x0 + across * positions[point];
      const y = y0 + up * positions[count + point];
      const isInside = x >= left && x <= left + width && y >= top && y <= top + height;
      centres[point] = isInside ? ((y * ratio) | 0) * stride + ((x * ratio) | 0) : -1;
      if (isInside) inView++;
    }
    return inView;
  }

  /** Takes out the points whose pixel has another above them. `taken` has a 0 for each pixel. */
  private thin(taken: Int32Array): void {
    const { drawn, centres } = this;
    for (let i = drawn.length - 1; i >= 0; i--) {
      const centre = centres[drawn[i]];
      if (centre >= 0 && taken[centre]++ > 0) centres[drawn[i]] = -1;
    }
  }

  /** Points grow as fewer are in view. */
  private stampsFor(inView: number, ratio: number, stride: number): Stamp[] {
    const { width, height } = this.viewport.box;
    const { radius, opacity } = pointStyle(inView, width * height);
    const key = [radius * ratio, opacity, stride].join();
    if (key !== this.stamps.key) {
      this.stamps = { key, list: this.shapes.map((marker) => makeStamp(marker, radius * ratio, opacity, stride)) };
    }
    return this.stamps.list;
  }

  /** Draws the plot on a canvas, with `ratio` of its pixels to a CSS pixel. */
  draw(canvas: HTMLCanvasElement, ratio: number): void {
    const { viewport, drawn, colors, shapeOf, centres } = this;
    const [width, height] = this.size.map((length) => Math.round(length * ratio));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    if (this.image.width !== width || this.image.height !== height) this.image = new ImageData(width, height);
    const inView = this.locate(ratio, width);
    const stamps = this.stampsFor(inView, ratio, width);
    const pixels = new Int32Array(this.image.data.buffer);
    if (inView > MOST_UNTHINNED) this.thin(pixels.fill(0));
    pixels.fill(-1);
    for (let i = 0; i < drawn.length; i++) {
      const centre = centres[drawn[i]];
      if (centre >= 0) press(pixels, centre, stamps[shapeOf[i]], colors[i]);
    }
    const context = canvas.getContext('2d') as CanvasRenderingContext2D;
    context.putImageData(this.image, 0, 0);
    context.setTransform(ratio, 0, 0, ratio, 0, 0);
    const lengths = [viewport.box.width, viewport.box.height];
    const [x, y] = this.axes.map(({ title, domain }, i) => linearAxis(viewport.domain(i, domain), title, lengths[i]));
    drawAxes(context, viewport.box, [x, y ?? bareAxis([0, 1])]);
  }
}
