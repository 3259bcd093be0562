// The permutation test at a real size, against single fits and against an earlier build.
import { flags, skips, wanted } from '../flags.mjs';
import { COUNT_SHAPES } from '../inputs/counts.mjs';
import { folderOf } from '../measure.mjs';
import { callTimed } from '../processes.mjs';
import { figure, peak, printHead, printRow, time } from '../report.mjs';

const JOBS = {
  rows: { title: '19 deals of rows', nPermutations: 19 },
  earlier: { title: '19 deals of rows, the earlier build', nPermutations: 19, earlier: flags.earlier },
  subjects: { title: '199 deals of 12 subjects', nPermutations: 199, nSubjects: 12 },
};

export function benchPermutations() {
  printHead('Permutations', 'job', 'by', 'one fit, s', 'with the deals, s', 'a deal, s', 'in single fits', 'peak MB');
  for (const [id, { title, ...job }] of Object.entries(JOBS)) {
    for (const mode of ['fit', 'async']) {
      if (skips(mode) || (id === 'earlier' && !flags.earlier) || !wanted(`permutations-${id}-${mode}`)) continue;
      const result = callTimed('permutations', {
        ...job,
        mode,
        folder: folderOf({ shape: COUNT_SHAPES.droplets, sparse: true }),
      });
      const { single, seconds, error } = result;
      const [fit, deal, fits] = error
        ? []
        : [single, (seconds - single) / job.nPermutations, seconds / single].map(figure);
      printRow(title, mode === 'fit' ? '`fit`' : '`fitAsync`', fit, time(result), deal, fits, peak(result));
    }
  }
}
