import { arrange } from '../../arrange.js';
import type { Grouping } from '../../groups.js';
import { decode, type ExplorerData, RESOLUTION, type Stop } from '../data.js';
import { Animation } from './animation.js';
import { type Choice, choicesOf, type Colouring } from './colourings.js';
import { byId } from './elements.js';
import { Points } from './points.js';
import { Scene } from './scene.js';
import { Tooltip } from './tooltip.js';

/** What the page shows. The controls change it, and each learns through `onChange` what the others have done. */
export class View {
  readonly canvas = byId<HTMLCanvasElement>('canvas');
  readonly choices: Choice[];
  readonly points: Points;
  readonly scene: Scene;
  readonly tooltip: Tooltip;
  readonly animation: Animation;
  /** The stop of the slider. */
  entry: number;
  /** The components along x and y, by their places in the page's. With one, each group gets a strip. */
  which: number[];
  choice: Choice;
  /** The groups that have strips: those of the last colouring that was no measurement. */
  private strips: Grouping;
  private readonly listeners = { place: [] as (() => void)[], style: [] as (() => void)[] };

  constructor(readonly data: ExplorerData) {
    this.choices = choicesOf(data);
    [this.entry, this.which, this.choice] = [data.selected, data.which, this.choices[0]];
    this.strips = this.colouring.grouping;
    this.points = new Points(data.sets);
    this.scene = new Scene(arrange(this.strips).order, data.ramp);
    this.tooltip = new Tooltip(this.scene, (point) => this.describe(point));
    this.animation = new Animation(this.canvas, this.scene, (isFinal) => {
      this.tooltip.follow();
      if (isFinal) this.canvas.dataset.entry = String(this.entry);
    });
  }

  /** The entry of the path that is shown. */
  get stop(): Stop {
    return this.data.stops[this.entry];
  }

  /** How the points are coloured now. */
  get colouring(): Colouring {
    return this.choice.get();
  }

  /** Calls `listener` after the points have got new places, or a new style. */
  onChange(kind: 'place' | 'style', listener: () => void): void {
    this.listeners[kind].push(listener);
  }

  /** A component's positions at this stop. */
  positionsOf(component: number): Uint16Array {
    return new Uint16Array(decode(this.stop.scores[component].positions, 2 * this.points.count));
  }

  /** Moves the points to another stop, or to other components. */
  place(entry: number, which: number[], isAnimated: boolean = true): void {
    [this.entry, this.which] = [entry, which];
    const { count } = this.points;
    const to = new Float32Array(2 * count);
    this.scene.axes = which.map((component, axis) => {
      const positions = this.positionsOf(component);
      for (let point = 0; point < count; point++) to[axis * count + point] = positions[point] / RESOLUTION;
      return { title: this.data.components[component].name, domain: this.stop.scores[component].domain };
    });
    if (which.length === 1) to.set(arrange(this.strips).heights, count);
    delete this.canvas.dataset.entry;
    if (isAnimated) this.animation.glideTo(to);
    else this.scene.positions.set(to);
    for (const listener of this.listeners.place) listener();
  }

  /** Changes the colouring. */
  colourBy(choice: Choice): void {
    this.choice = choice;
    if (!this.colouring.measurement) this.strips = this.colouring.grouping;
    if (this.which.length === 1) this.place(this.entry, this.which);
    this.restyle();
  }

  /** Shows a change of the colouring, the hidden groups, the search or the selection. */
  restyle(): void {
    const { points } = this;
    this.scene.style(this.colouring, points.shown, points.found ?? points.maskOf(points.selected));
    for (const listener of this.listeners.style) listener();
    this.tooltip.update();
    this.animation.draw();
  }

  /** A point's name, its label or set, and what colours it. */
  private describe(point: number): string[] {
    const { name, set } = this.points.locate(point);
    const [first] = this.choices;
    const isLabelled = this.data.labels.name !== null || set !== this.data.sets[0].name;
    const isOwnLine = this.choice !== first && this.colouring.title !== '';
    return [
      name,
      ...(isLabelled ? [first.get().describe(point)] : []),
      ...(isOwnLine ? [this.colouring.describe(point)] : []),
    ];
  }
}
