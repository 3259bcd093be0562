import type { Scene } from './scene.js';

const GLIDE_MS = 250;
/** Where a sharp frame takes longer, moving frames get one pixel for each CSS pixel. */
const MOST_SHARP_MS = 10;
/** Motion has ended when nothing has moved for this long. */
const REST_MS = 120;

/** Decides when the scene is drawn: at most once a frame, and sharply once it rests. */
export class Animation {
  private frame: number = 0;
  private timer: number = 0;
  private sharpMs: number = 0;
  private gliding: { from: Float32Array; to: Float32Array; start: number } | null = null;

  /** `onFrame` follows each drawing, and is told whether that is the final one. */
  constructor(
    private readonly canvas: HTMLCanvasElement,
    private readonly scene: Scene,
    private readonly onFrame: (isFinal: boolean) => void,
  ) {}

  /** Takes the points from wherever they are, so that a dragged slider never makes them jump. */
  glideTo(to: Float32Array): void {
    const isInstant = matchMedia('(prefers-reduced-motion: reduce)').matches;
    this.gliding = { from: this.scene.positions.slice(), to, start: isInstant ? -Infinity : performance.now() };
    this.move();
  }

  /** Draws in the next frame, as one of a run. */
  move(): void {
    this.frame ||= requestAnimationFrame(() => {
      this.frame = 0;
      this.draw(true);
    });
  }

  /** Draws now. */
  draw(isMoving: boolean = false): void {
    this.advance();
    const isCoarse = isMoving && devicePixelRatio > 1 && this.sharpMs > MOST_SHARP_MS;
    const start = performance.now();
    this.scene.draw(this.canvas, isCoarse ? 1 : devicePixelRatio);
    if (!isCoarse) this.sharpMs = performance.now() - start;
    clearTimeout(this.timer);
    if (this.gliding) this.move();
    else if (isCoarse) this.timer = window.setTimeout(() => this.draw(), REST_MS);
    this.onFrame(!this.gliding && !isCoarse);
  }

  private advance(): void {
    if (!this.gliding) return;
    const { from, to, start } = this.gliding;
    const { positions } = this.scene;
    const left = (1 - Math.min(1, (performance.now() - start) / GLIDE_MS)) ** 3;
    for (let i = 0; i < positions.length; i++) positions[i] = to[i] + left * (from[i] - to[i]);
    if (left === 0) this.gliding = null;
  }
}
