// Deals rows, or whole subjects, into folds.
import { ValidationError } from '../core/errors.js';
import { plural } from '../core/format.js';
import { range, sum } from '../core/matrix.js';
import { Random } from '../core/random.js';
import { labelOf, mapSets, type Sets } from './sets.js';
import { countSubjects, type RowSubjects, setsOfSubjects } from './subjects.js';

/** For each set, the rows that one fold holds out and the others, both ascending. */
export interface Fold {
  test: Sets<number[]>;
  train: Sets<number[]>;
}

/** How sets are dealt into folds. */
export interface Dealing {
  folds: number;
  seed: number;
  /** Each repeat has its own draws. Default 0. */
  repeat?: number;
  subjects: RowSubjects | null;
  /** Known groups of the target's rows, which are spread evenly. */
  labels?: Int32Array | null;
}

/** Each row's fold. The folds' sizes differ by at most one, and each set has its own draws. */
function dealRows(sets: Sets<{ rows: number }>, { folds, seed, repeat = 0, labels }: Dealing): Sets<Int32Array> {
  return mapSets(sets, ({ rows }, side) => {
    const order = new Random(seed, repeat * sets.length + side + 1).permutation(rows);
    if (labels && side === 0) order.sort((a, b) => labels[a] - labels[b]);
    const assigned = new Int32Array(rows);
    order.forEach((row, turn) => (assigned[row] = turn % folds));
    return assigned;
  });
}

/**
 * Each row's fold, which is its subject's. Those that are in the most sets go first, each to the fold that has the
 * fewest subjects of its sets so far. With two sets, the folds of each then differ by at most one subject.
 */
function dealSubjects(subjects: RowSubjects, { folds, seed, repeat = 0, labels }: Dealing): Sets<Int32Array> {
  const members = [...setsOfSubjects(subjects)];
  const group = new Int32Array(subjects.ids.length);
  labels?.forEach((label, row) => (group[subjects.codes[0][row]] = label));
  const order = new Random(seed, repeat + 1).permutation(members.length).map((i) => members[i]);
  order.sort(([a, inA], [b, inB]) => inB.length - inA.length || group[a] - group[b]);
  const sizes = subjects.codes.map(() => new Int32Array(folds));
  const assigned = new Int32Array(subjects.ids.length);
  for (const [code, sides] of order) {
    const loads = range(folds).map((fold) => sum(sides.map((side) => sizes[side][fold])));
    assigned[code] = loads.reduce((least, load, fold) => (load < loads[least] ? fold : least), 0);
    for (const side of sides) sizes[side][assigned[code]]++;
  }
  const side = sizes.findIndex((own) => own.includes(0));
  if (side >= 0) {
    throw new ValidationError(
      `The sets share their subjects so that one of ${folds} folds has none of ${labelOf(side, sizes.length)}. Use fewer folds, or pool the backgrounds.`,
    );
  }
  return mapSets(subjects.codes, (own) => own.map((code) => assigned[code]));
}

/** Throws unless each set has a subject for each fold. `option` sets their number, if anything does. */
export function requireSubjectsFor(owner: string, subjects: RowSubjects, folds: number, option?: string): void {
  const counts = countSubjects(subjects);
  const fewest = Math.min(...counts);
  if (fewest >= folds) return;
  const problem =
    fewest < 2 || !option
      ? ', and it takes 2 to fit on one and check on another.'
      : `, and each of ${folds} folds needs one. Set ${option} to at most ${fewest}.`;
  const label = labelOf(counts.indexOf(fewest), counts.length);
  throw new ValidationError(`${owner}: ${label} has ${plural(fewest, 'subject')}${problem}`);
}

/** Throws unless each fold gets a subject of each set, or else two rows. Without an `option` they are halves. */
export function requireFolds(
  owner: string,
  data: { sets: Sets<{ rows: number }>; subjects: RowSubjects | null },
  folds: number,
  option?: string,
): void {
  if (data.subjects) return requireSubjectsFor(owner, data.subjects, folds, option);
  data.sets.forEach(({ rows }, side) => {
    if (rows >= 2 * folds) return;
    const [label, each] = [labelOf(side, data.sets.length), option ? `each of ${folds} folds` : 'each half'];
    const advice = rows < 4 ? '' : ` Set ${option} to at most ${Math.floor(rows / 2)}.`;
    throw new ValidationError(`${owner}: ${label} has ${plural(rows, 'row')}, and ${each} needs 2.${advice}`);
  });
}

/** Deals the sets into folds: by subject if there are any, and otherwise by row. */
export function dealFolds(sets: Sets<{ rows: number }>, dealing: Dealing): (fold: number) => Fold {
  const assigned = dealing.subjects ? dealSubjects(dealing.subjects, dealing) : dealRows(sets, dealing);
  return (fold) => ({
    test: mapSets(assigned, (own) => range(own.length).filter((i) => own[i] === fold)),
    train: mapSets(assigned, (own) => range(own.length).filter((i) => own[i] !== fold)),
  });
}
