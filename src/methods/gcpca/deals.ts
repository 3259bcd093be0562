// The ways to deal whole subjects anew between the target and the background.
import { range } from '../../core/matrix.js';
import { Random } from '../../core/random.js';
import { type RowSubjects, setsOfSubjects } from '../../data/subjects.js';

/** The rows of both sets, one below another, in blocks. A block is one subject's rows in one set. */
export interface Design {
  blocks: number[][];
  /** For each subject that is in both sets, its two blocks. */
  paired: number[][];
  /** The blocks of the other subjects, of which `inTarget` go to the target. */
  unpaired: number[];
  inTarget: number;
}

/** The design of two sets with these subjects. */
export function designOf(subjects: RowSubjects): Design {
  const design: Design = { blocks: [], paired: [], unpaired: [], inTarget: 0 };
  const blockOf = [new Map<number, number>(), new Map<number, number>()];
  for (const [code, sides] of setsOfSubjects(subjects)) {
    const own = sides.map(() => design.blocks.push([]) - 1);
    sides.forEach((side, i) => blockOf[side].set(code, own[i]));
    if (sides.length === 2) design.paired.push(own);
    else design.unpaired.push(own[0]);
    if (sides.length === 1 && sides[0] === 0) design.inTarget++;
  }
  let row = 0;
  subjects.codes.forEach((codes, side) => {
    for (const code of codes) design.blocks[blockOf[side].get(code) as number].push(row++);
  });
  return design;
}

function binomial(n: number, k: number): number {
  return range(Math.min(k, n - k)).reduce((product, i) => (product * (n - i)) / (i + 1), 1);
}

/** With g paired subjects, and u of v others in the target, there are 2^g·C(v, u) deals. */
export function countDeals({ paired, unpaired, inTarget }: Design): number {
  return 2 ** paired.length * binomial(unpaired.length, inTarget);
}

/** The target's blocks in deal `rank` of all, by the combinatorial number system. */
function dealOfRank({ paired, unpaired, inTarget }: Design, rank: number): number[] {
  const chosen = paired.map((own, i) => own[Math.floor(rank / 2 ** i) % 2]);
  let [rest, wanted] = [Math.floor(rank / 2 ** paired.length), inTarget];
  for (let i = 0; i < unpaired.length && wanted > 0; i++) {
    const withThis = binomial(unpaired.length - i - 1, wanted - 1);
    if (rest >= withThis) rest -= withThis;
    else {
      chosen.push(unpaired[i]);
      wanted--;
    }
  }
  return chosen;
}

/** The stream of a permutation. The shuffles have the positive ones. */
export function drawsOfDeal(seed: number, index: number): Random {
  return new Random(seed, -1 - index);
}

/** The deals of a test: each distinct one, as the target's blocks, and how many of the runs take it. */
export interface Deals {
  runs: number[];
  /** How many more take its mirror image, in which the two sets have changed places. */
  mirrored: number[];
  deal(index: number): number[];
}

/** Among more deals than this, runs so seldom meet the same one that they are not compared. */
const MOST_RANKED = 2 ** 20;

/**
 * The deals of m runs. Where there are no more deals than runs, all of them come in turn, in a random order, so that
 * chance can't leave out the true one and give a p that the design doesn't support. With `joinsMirrors`, a deal
 * and its mirror image count as one.
 */
export function dealsOf(design: Design, m: number, seed: number, joinsMirrors: boolean): Deals {
  const { paired, unpaired, inTarget } = design;
  const all = countDeals(design);
  if (all <= Math.max(m, MOST_RANKED)) {
    const [random, runs] = [drawsOfDeal(seed, 0), new Map<number, number[]>()];
    const hasMirrors = joinsMirrors && 2 * inTarget === unpaired.length;
    const turns = all <= m ? random.permutation(all) : null;
    for (let run = 0; run < m; run++) {
      const rank = turns ? turns[run % all] : random.below(all);
      // The mirror image has the same rank from the other end.
      const first = hasMirrors ? Math.min(rank, all - 1 - rank) : rank;
      const counts = runs.get(first) ?? [0, 0];
      counts[Number(first !== rank)]++;
      runs.set(first, counts);
    }
    const ranks = [...runs.keys()];
    const [own, mirrored] = [0, 1].map((side) => Array.from(runs.values(), (counts) => counts[side]));
    return { runs: own, mirrored, deal: (index) => dealOfRank(design, ranks[index]) };
  }
  const deal = (index: number): number[] => {
    const random = drawsOfDeal(seed, index);
    const order = random.permutation(unpaired.length);
    return [...paired.map((own) => own[random.below(2)]), ...order.slice(0, inTarget).map((i) => unpaired[i])];
  };
  return { runs: range(m).fill(1), mirrored: range(m).fill(0), deal };
}
