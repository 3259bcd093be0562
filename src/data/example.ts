// The built-in example. It imports nothing, so that the package's checks can copy it into their projects.

/** Seeded standard normal numbers. */
function normals(seed: number): () => number {
  let state = seed;
  const uniform = (): number => (state = (state * 48271) % 2147483647) / 2147483647;
  return () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
}

/**
 * Generated data to try things on: the classic test, with 400 rows and 30 columns in each set. Three strong factors run
 * through every column of both sets. Only the target has four groups, which `labels` gives: one split shifts columns 0
 * to 4, and another shifts columns 5 to 9. Every call returns the same numbers.
 */
export function exampleData(): {
  /** The rows that have the groups. */
  target: number[][];
  /** The rows that have only the shared factors. */
  background: number[][];
  /** The group of each target row, from 0 to 3. */
  labels: number[];
} {
  const normal = normals(2018);
  const draw = <T>(length: number, make: (i: number) => T): T[] => Array.from({ length }, (_, i) => make(i));
  const factors = draw(3, () => draw(30, () => 3 * normal()));
  const row = (shifts: number[]): number[] => {
    const weights = draw(3, normal);
    const shared = (j: number): number => factors.reduce((sum, factor, f) => sum + weights[f] * factor[j], 0);
    return draw(30, (j) => normal() + shared(j) + (shifts[Math.floor(j / 5)] ?? 0));
  };
  const labels = draw(400, (i) => i % 4);
  return {
    target: labels.map((group) => row([5 * (group % 2), 4 * Math.floor(group / 2)])),
    background: draw(400, () => row([])),
    labels,
  };
}
