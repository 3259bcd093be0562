/** Seeded standard normal numbers. */
function normals(seed) {
  let state = seed;
  const uniform = () => (state = (state * 48271) % 2147483647) / 2147483647;
  return () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
}

/**
 * The classic test, 400 × 30 a set. Three strong factors run through every column of both sets. Only the target has
 * four groups: one split shifts columns 0 to 4, and another shifts columns 5 to 9.
 */
export function classicData() {
  const normal = normals(2018);
  const draw = (length, make) => Array.from({ length }, (_, i) => make(i));
  const factors = draw(3, () => draw(30, () => 3 * normal()));
  const row = (shifts) => {
    const weights = draw(3, normal);
    const shared = (j) => factors.reduce((sum, factor, f) => sum + weights[f] * factor[j], 0);
    return draw(30, (j) => normal() + shared(j) + (shifts[Math.floor(j / 5)] ?? 0));
  };
  const labels = draw(400, (i) => i % 4);
  return {
    target: labels.map((group) => row([5 * (group % 2), 4 * Math.floor(group / 2)])),
    background: draw(400, () => row([])),
    labels,
  };
}
