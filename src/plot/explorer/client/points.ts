import { sum } from '../../../core/matrix.js';
import type { Grouping } from '../../groups.js';
import type { ExplorerData } from '../data.js';

/** Which points are hidden, found or selected. A mask has a 1 for each point that it holds. */
export class Points {
  readonly count: number;
  /** Those in no hidden group. */
  readonly shown: Uint8Array;
  /** Those that the search has found, or null without a search. */
  found: Uint8Array | null = null;
  private selection: Uint8Array | null = null;
  /** A group stays hidden under other colourings, so that one group can be coloured by a feature. */
  private readonly hidden = new Map<Grouping, Set<number>>();

  constructor(private readonly sets: ExplorerData['sets']) {
    this.count = sum(sets.map(({ count }) => count));
    this.shown = new Uint8Array(this.count).fill(1);
  }

  /** A point's set, its row in that, and its name. */
  locate(point: number): { set: string; row: number; name: string } {
    let [side, row] = [0, point];
    while (row >= this.sets[side].count) row -= this.sets[side++].count;
    const { name, rowNames } = this.sets[side];
    return { set: name, row, name: rowNames?.[row] || `row ${row}` };
  }

  /** The points that pass a test, in order. */
  where(test: (point: number) => unknown): number[] {
    const passed: number[] = [];
    for (let point = 0; point < this.count; point++) if (test(point)) passed.push(point);
    return passed;
  }

  /** The mask of some points, or null for none. */
  maskOf(points: readonly number[]): Uint8Array | null {
    const mask = new Uint8Array(this.count);
    for (const point of points) mask[point] = 1;
    return points.length > 0 ? mask : null;
  }

  /** The selected points that are shown. */
  get selected(): number[] {
    const { selection, shown } = this;
    return selection ? this.where((point) => selection[point] & shown[point]) : [];
  }

  set selected(points: readonly number[]) {
    this.selection = this.maskOf(points);
  }

  /** The places of the groups that are hidden. */
  hiddenIn(grouping: Grouping): ReadonlySet<number> {
    return this.hidden.get(grouping) ?? new Set();
  }

  /** Hides these of a grouping's groups, and shows its others. */
  hide(grouping: Grouping, groups: Iterable<number>): void {
    this.hidden.set(grouping, new Set(groups));
    this.shown.fill(1);
    for (const [{ ofPoint }, hidden] of this.hidden) {
      for (let point = 0; point < this.count; point++) if (hidden.has(ofPoint[point])) this.shown[point] = 0;
    }
  }

  /** Shows every group. */
  showAll(): void {
    this.hidden.clear();
    this.shown.fill(1);
  }
}
