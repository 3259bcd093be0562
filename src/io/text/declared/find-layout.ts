import { ValidationError } from '../../../core/errors.js';
import { STATED_DELIMITER } from '../delimiter.js';
import type { Line } from '../rows.js';
import type { ReadOptions } from '../table-options.js';
import { readFeatureCounts } from './feature-counts.js';
import { readGct } from './gct.js';
import { readGeo } from './geo.js';
import { isFilled, type Layout } from './layout.js';
import { readPerseus } from './perseus.js';

/** The layout that the first lines of a file declare, if any, and 'unfinished' if they are too few to hold it. */
export function findLayout(sample: readonly Line[], options: ReadOptions): Layout | 'unfinished' | null {
  const lines = sample.filter((line) => isFilled(line) && !STATED_DELIMITER.test(line.text));
  if (lines.length === 0) return null;
  for (const read of [readGct, readGeo, readPerseus, readFeatureCounts]) {
    const layout = read(lines, options);
    if (layout === null) continue;
    if (layout !== 'unfinished' && options.header === false) {
      throw new ValidationError(
        `This ${layout.format} has its header on line ${layout.header.line}. Leave out header: false.`,
      );
    }
    return layout;
  }
  return null;
}
