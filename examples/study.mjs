// Writes study.csv, the generated data of docs/tutorial.md. No real donor or protein is behind it.
import { writeFileSync } from 'node:fs';

let state = 2024;
const uniform = () => (state = (state * 48271) % 2147483647) / 2147483647;
const normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());

const PROTEINS = Array.from({ length: 30 }, (_, j) => `p${j + 1}`);
const draw = (scale) => PROTEINS.map(() => scale * normal());
// Three causes that move every protein in every living cell, as size or the cell cycle do.
const shared = [draw(2), draw(2), draw(2)];

const lines = [['cell', 'donor', 'group', 'state', ...PROTEINS]];
for (let donor = 1; donor <= 40; donor++) {
  const group = donor <= 16 ? 'treated' : donor <= 24 ? 'control-A' : donor <= 32 ? 'control-B' : 'fixed';
  const own = draw(group === 'fixed' ? 0.2 : 0.8);
  for (let cell = 0; cell < 20; cell++) {
    // About half of the treated cells respond, by raising the first six proteins.
    const responds = group === 'treated' && uniform() < 0.5;
    const causes = shared.map(() => (group === 'fixed' ? 0 : normal()));
    const values = draw(1).map((noise, j) => {
      const common = shared.reduce((sum, effects, k) => sum + causes[k] * effects[j], 0);
      return (20 + common + own[j] + noise + (responds && j < 6 ? 5 : 0)).toFixed(2);
    });
    lines.push([`c${lines.length}`, `d${donor}`, group, responds ? 'responding' : 'resting', ...values]);
  }
}
writeFileSync('study.csv', `${lines.join('\n')}\n`);
console.log(`Wrote study.csv: ${lines.length - 1} cells and ${PROTEINS.length} proteins.`);
