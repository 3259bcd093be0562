// From the files to the findings.
import { formatCount, plural } from '../core/format.js';
import { getBackend, setWarningHandler } from '../index.js';
import { cautionsOn, sharedGamma } from './cautions.js';
import { fitAll, type Fits } from './fit.js';
import { readSets, type Sets } from './input/sets.js';
import { baselineFindings, type Findings, findingsOf } from './output/findings.js';
import type { Request } from './request.js';
import { describeSubjects, type Suggestion, suggestSubjects } from './subjects.js';
import type { Terminal } from './terminal.js';
import { Warnings } from './warnings.js';

/** All that a run has found. */
export interface Analysis {
  request: Request;
  /** The sets as they were read. */
  sets: Sets;
  /** What looks like subjects, where none were named, or where each that was named has just one row. */
  suggestion?: Suggestion;
  fits: Fits;
  /** Those of each result. */
  findings: Findings[];
  pca?: Findings;
}

/** Reads the sets and fits them, with notes and warnings on the way. */
export async function analyse(request: Request, terminal: Terminal): Promise<Analysis> {
  const warnings = new Warnings(terminal);
  setWarningHandler(warnings.show);
  for (const text of sharedGamma(request)) terminal.warn(text);

  const sets = await readSets(request, terminal);
  const [rows, features] = sets.target.shape;
  const backgroundRows = sets.backgrounds.map(({ shape }) => formatCount(shape[0])).join(' + ');
  terminal.print(
    `${formatCount(rows)} target and ${backgroundRows} background rows of ${plural(features, 'feature')}, on ${getBackend()}.`,
  );
  if (sets.subjects) terminal.say(describeSubjects(sets.subjects));
  const ids = sets.subjects?.flat() ?? [];
  const isByRow = new Set(ids).size === ids.length;
  const suggestion = isByRow ? suggestSubjects([sets.target, ...sets.backgrounds], request.split) : undefined;
  if (suggestion) {
    terminal.warn(
      `${sets.subjects ? 'No subject has two rows, so rows' : 'Rows'} are taken as independent, but ${suggestion.what} looks like a subject. Differences between a few subjects can pass for a finding. If it is one, add ${suggestion.flags}`,
    );
  }

  const fits = await fitAll(sets, request, terminal, warnings);
  const findings = fits.results.map((result) => findingsOf(result, request.clusters));
  for (const text of fits.results.flatMap((result, i) => cautionsOn(result, findings[i], request))) terminal.warn(text);
  return { request, sets, suggestion, fits, findings, pca: fits.baseline && baselineFindings(fits.baseline) };
}
