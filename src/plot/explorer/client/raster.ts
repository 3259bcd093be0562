// Points are blended straight into pixels. A canvas call for each is several times slower, most of all without a GPU.
import { type Marker, markerPath, outlineWidth } from '../../markers.js';

/** A marker's pixels that are not clear. */
export interface Stamp {
  /** Each one's place in the image, from the marker's centre. */
  offsets: Int32Array;
  /** Each one's opacity, from 0 to 256. */
  weights: Int32Array;
}

/** The context of a new canvas. */
export function blankCanvas(width: number, height: number): CanvasRenderingContext2D {
  const canvas = Object.assign(document.createElement('canvas'), { width, height });
  return canvas.getContext('2d', { willReadFrequently: true }) as CanvasRenderingContext2D;
}

/** CSS colours as the pixels of an image. */
export function pixelsOf(colors: readonly string[]): Int32Array {
  const distinct = [...new Set(colors)];
  const context = blankCanvas(distinct.length, 1);
  distinct.forEach((color, i) => Object.assign(context, { fillStyle: color }).fillRect(i, 0, 1, 1));
  const pixels = new Int32Array(context.getImageData(0, 0, distinct.length, 1).data.buffer);
  return Int32Array.from(colors, (color) => pixels[distinct.indexOf(color)]);
}

/** A pixel a quarter of the way from white to `color`. Less opacity would not do, since crowded points add up. */
export function paled(color: number): number {
  return (color & 0xff000000) | (0xc0c0c0 + ((color >> 2) & 0x3f3f3f));
}

/** Draws a marker around a place on a canvas. */
export function drawMarker(
  context: CanvasRenderingContext2D,
  marker: Marker,
  radius: number,
  x: number,
  y: number,
): void {
  const path = new Path2D(markerPath(marker.shape, radius));
  context.save();
  context.translate(x, y);
  Object.assign(context, { fillStyle: marker.color, strokeStyle: marker.color, lineWidth: outlineWidth(radius) });
  if (marker.isHollow) context.stroke(path);
  else context.fill(path);
  context.restore();
}

/** Draws a marker's shape once, for an image that is `stride` pixels wide. */
export function makeStamp(marker: Marker, radius: number, opacity: number, stride: number): Stamp {
  const half = Math.ceil(2 * radius) + 1;
  const size = 2 * half + 1;
  const context = blankCanvas(size, size);
  drawMarker(context, { ...marker, color: 'black' }, radius, half + 0.5, half + 0.5);
  const pixels = new Int32Array(context.getImageData(0, 0, size, size).data.buffer);
  const covered = [...pixels.keys()].filter((at) => pixels[at] >>> 24 > 8);
  return {
    offsets: Int32Array.from(covered, (at) => (Math.floor(at / size) - half) * stride + (at % size) - half),
    weights: Int32Array.from(covered, (at) => (opacity * 256 * (pixels[at] >>> 24)) / 255),
  };
}

/** Blends a stamp of one colour into opaque `pixels` around the place `centre`. Red and blue share one multiplication. */
export function press(pixels: Int32Array, centre: number, { offsets, weights }: Stamp, color: number): void {
  const redBlue = color & 0xff00ff;
  const green = color & 0xff00;
  const opacity = (color >>> 24) + 1;
  for (let k = 0; k < offsets.length; k++) {
    const at = centre + offsets[k];
    const weight = (weights[k] * opacity) >> 8;
    const under = pixels[at];
    const outer = (Math.imul(redBlue, weight) + Math.imul(under & 0xff00ff, 256 - weight)) >>> 8;
    const middle = (Math.imul(green, weight) + Math.imul(under & 0xff00, 256 - weight)) >>> 8;
    pixels[at] = 0xff000000 | (outer & 0xff00ff) | (middle & 0xff00);
  }
}
