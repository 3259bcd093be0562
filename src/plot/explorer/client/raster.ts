// Points are blended straight into pixels. A canvas call for each is several times slower, most of all without a GPU.
import { type Marker, markerPath } from '../../markers.js';

/** A marker's pixels that are not clear. */
export interface Stamp {
  /** Each one's place in the image, from the marker's centre. */
  offsets: Int32Array;
  /** Each one's opacity, from 0 to 256. */
  weights: Int32Array;
  /** The colour, as a pixel of the image. */
  color: number;
}

/** Draws a marker once, for an image that is `stride` pixels wide. */
export function makeStamp({ shape, color }: Marker, radius: number, opacity: number, stride: number): Stamp {
  const half = Math.ceil(1.5 * radius) + 1;
  const size = 2 * half + 1;
  const canvas = Object.assign(document.createElement('canvas'), { width: size, height: size });
  const context = canvas.getContext('2d', { willReadFrequently: true }) as CanvasRenderingContext2D;
  context.translate(half + 0.5, half + 0.5);
  context.fillStyle = color;
  context.fill(new Path2D(markerPath(shape, radius)));
  const pixels = new Int32Array(context.getImageData(0, 0, size, size).data.buffer);
  const covered = [...pixels.keys()].filter((at) => pixels[at] >>> 24 > 8);
  return {
    offsets: Int32Array.from(covered, (at) => (Math.floor(at / size) - half) * stride + (at % size) - half),
    weights: Int32Array.from(covered, (at) => (opacity * 256 * (pixels[at] >>> 24)) / 255),
    color: pixels[half * size + half],
  };
}

/** Blends a stamp into opaque `pixels` around the place `centre`. Red and blue share one multiplication. */
export function press(pixels: Int32Array, centre: number, { offsets, weights, color }: Stamp): void {
  const redBlue = color & 0xff00ff;
  const green = color & 0xff00;
  for (let k = 0; k < offsets.length; k++) {
    const at = centre + offsets[k];
    const weight = weights[k];
    const under = pixels[at];
    const outer = (Math.imul(redBlue, weight) + Math.imul(under & 0xff00ff, 256 - weight)) >>> 8;
    const middle = (Math.imul(green, weight) + Math.imul(under & 0xff00, 256 - weight)) >>> 8;
    pixels[at] = 0xff000000 | (outer & 0xff00ff) | (middle & 0xff00);
  }
}
