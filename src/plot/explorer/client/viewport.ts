/** The frame of the plot on the canvas, in CSS pixels. */
export interface Box {
  left: number;
  top: number;
  width: number;
  height: number;
}

/** Closer than this, the steps of the 16-bit positions would show. */
const MOST_ZOOM = 128;

const clamp = (value: number, least: number, most: number): number => Math.min(most, Math.max(least, value));

/** The part of the plot that is in view. The whole plot runs from 0 to 1 along both axes, with y upwards. */
export class Viewport {
  box: Box = { left: 0, top: 0, width: 1, height: 1 };
  zoom: number = 1;
  private centreX: number = 0.5;
  private centreY: number = 0.5;

  /** The distance of a place from the canvas's left edge. */
  x(share: number): number {
    return this.box.left + this.box.width * (0.5 + (share - this.centreX) * this.zoom);
  }

  /** The distance of a place from the canvas's top edge. */
  y(share: number): number {
    return this.box.top + this.box.height * (0.5 - (share - this.centreY) * this.zoom);
  }

  /** Whether a place on the canvas is inside the frame. */
  holds(x: number, y: number): boolean {
    const { left, top, width, height } = this.box;
    return x >= left && x <= left + width && y >= top && y <= top + height;
  }

  /** The part in view of the x axis (0) or the y axis (1), whose whole runs from `low` to `high`. */
  domain(axis: number, [low, high]: readonly number[]): [number, number] {
    const centre = low + (high - low) * (axis === 0 ? this.centreX : this.centreY);
    const half = (high - low) / 2 / this.zoom;
    return [centre - half, centre + half];
  }

  /** Moves the points by so many pixels. The centre stays within the plot, so that the points can't be lost. */
  pan(right: number, down: number): void {
    this.centreOn(this.centreX - right / this.box.width / this.zoom, this.centreY + down / this.box.height / this.zoom);
  }

  /** Puts a place into the middle. */
  centreOn(x: number, y: number): void {
    [this.centreX, this.centreY] = [clamp(x, 0, 1), clamp(y, 0, 1)];
  }

  /** Zooms around a place on the canvas, by default the middle. Zooming out ends at the whole plot. */
  zoomBy(factor: number, x: number = this.x(this.centreX), y: number = this.y(this.centreY)): void {
    const zoom = Math.min(MOST_ZOOM, this.zoom * factor);
    if (zoom <= 1 + 1e-9) return this.reset();
    const shift = 1 - zoom / this.zoom;
    this.zoom = zoom;
    this.pan(shift * (x - this.x(this.centreX)), shift * (y - this.y(this.centreY)));
  }

  /** Shows the whole plot. */
  reset(): void {
    this.zoom = 1;
    this.centreOn(0.5, 0.5);
  }
}
