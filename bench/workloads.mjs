// Seeded target/background pairs at the sizes people bring.

export const SHAPES = {
  small: { targetRows: 400, backgroundRows: 400, cols: 30 },
  panel: { targetRows: 300, backgroundRows: 150, cols: 150 },
  neurons: { targetRows: 5000, backgroundRows: 4000, cols: 200 },
  cells: { targetRows: 4500, backgroundRows: 4400, cols: 1000 },
  genes: { targetRows: 200, backgroundRows: 150, cols: 20000 },
};

function normals(seed) {
  let state = seed >>> 0;
  const uniform = () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    const mixed = Math.imul(state ^ (state >>> 15), 0x2c1b3c6d);
    return (((mixed ^ (mixed >>> 13)) >>> 0) + 0.5) / 2 ** 32;
  };
  return () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
}

/**
 * Both sets share strong nuisance factors and noise. Only the target has four groups:
 * a 2 x 2 design, each factor shifting its own tenth of the columns.
 */
export function generate({ targetRows, backgroundRows, cols, seed = 1 }) {
  const normal = normals(seed);
  const nuisance = Array.from({ length: Math.min(10, cols >> 2) }, (_, f) =>
    Float64Array.from({ length: cols }, () => (2 * normal()) / (1 + f / 2)),
  );
  const means = Float64Array.from({ length: cols }, () => 5 + normal());
  const block = Math.max(2, Math.floor(cols / 10));
  const draw = (rows, shift) => {
    const data = new Float64Array(rows * cols);
    for (let i = 0; i < rows; i++) {
      const row = data.subarray(i * cols, (i + 1) * cols);
      for (let j = 0; j < cols; j++) row[j] = means[j] + normal();
      for (const factor of nuisance) {
        const weight = normal();
        for (let j = 0; j < cols; j++) row[j] += weight * factor[j];
      }
      for (let j = 0; j < block; j++) {
        row[j] += shift * (i & 1);
        row[block + j] += 0.75 * shift * ((i >> 1) & 1);
      }
    }
    return { data, shape: [rows, cols] };
  };
  const labels = Array.from({ length: targetRows }, (_, i) => i & 3);
  return { target: draw(targetRows, 4), background: draw(backgroundRows, 0), labels };
}
