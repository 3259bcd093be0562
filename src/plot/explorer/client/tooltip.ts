import { byId, create } from './elements.js';
import type { Scene } from './scene.js';

const CLEARANCE = 12;

/** The ring and the label on the point that the user is at. */
export class Tooltip {
  /** That point, or null. */
  point: number | null = null;
  /** The point that the search has found, which is shown whenever no other is. */
  found: number | null = null;
  private readonly label: HTMLElement = byId('tooltip');
  private readonly ring: HTMLElement = byId('highlight');

  constructor(
    private readonly scene: Scene,
    private readonly describe: (point: number) => string[],
  ) {}

  /** Goes to a point, or away. */
  show(point: number | null): void {
    if ((point ?? this.found) === this.point) return;
    this.point = point ?? this.found;
    this.update();
  }

  /** Writes the label anew. */
  update(): void {
    const lines = this.point === null ? [] : this.describe(this.point);
    this.label.replaceChildren(...lines.map((line) => create('div', '', line)));
    this.follow();
  }

  /** Moves to where the point is now, on the side that has more room. */
  follow(): void {
    const { point, scene } = this;
    this.label.hidden = this.ring.hidden = point === null || !scene.isInView(point);
    if (point === null) return;
    const [x, y] = [scene.x(point), scene.y(point)];
    const away = (isLate: boolean): string => (isLate ? `calc(-100% - ${CLEARANCE}px)` : `${CLEARANCE}px`);
    for (const { style } of [this.label, this.ring]) Object.assign(style, { left: `${x}px`, top: `${y}px` });
    this.label.style.transform = `translate(${away(x > scene.size[0] / 2)}, ${away(y > scene.size[1] / 2)})`;
  }
}
