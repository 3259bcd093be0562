// What the findings mean, in sentences that the terminal and report.html share.
import { formatCount } from '../../core/format.js';
import type { Analysis } from '../analysis.js';
import { countGroups } from '../input/groups.js';
import { inWords } from './describe.js';
import type { ComponentFindings, Findings } from './findings.js';

/** The components that are printed and discussed; run.json has all. */
export const MOST_SHOWN = 6;

/** The largest p that is called significant. */
const LEVEL = 0.05;

/** Above this specificity, the target's variance is more than three times the background's. */
const UNSHARED = 0.5;

/** The findings of PCA, if there are any, and then of each estimator. */
export const allFindings = ({ pca, findings }: Analysis): Findings[] => (pca ? [pca, ...findings] : findings);

/** Whether any component has this number. */
export function isKnown(analysis: Analysis, field: 'heldOut' | 'pValue' | 'stability'): boolean {
  return allFindings(analysis).some(({ components }) => components.some((one) => (one[field] ?? null) !== null));
}

/** A number to two decimals, without the sign of a rounded 0. */
export const twoDecimals = (value: number): string => value.toFixed(2).replace(/^-(?=0\.00$)/, '');

/** The groups recovered, as "94%". */
export const percent = ({ groupsRecovered }: Findings): string => `${(100 * Number(groupsRecovered)).toFixed(0)}%`;

/** "0.87 ± 0.02". */
export function heldOutText({ heldOut, standardError }: ComponentFindings): string {
  if (heldOut === null || standardError === null) return '';
  return `${twoDecimals(heldOut)} ± ${standardError.toFixed(standardError < 0.005 ? 3 : 2)}`;
}

/** What `--stability` found of a component. */
export function stabilityText({ stability }: ComponentFindings): string {
  if (!stability) return '';
  const { agreement, holds, features } = stability;
  const found = features.length > 0 ? `stable features: ${features.join(', ')}` : 'no feature is stable';
  return `${holds ? 'holds' : 'does not hold'} in halves, agreement ${twoDecimals(agreement)}; ${found}`;
}

/** The 97.5% points of Student's t, from 1 degree of freedom on. More than 10 are taken as 10. */
const STUDENT = [12.71, 4.3, 3.18, 2.78, 2.57, 2.45, 2.36, 2.31, 2.26, 2.23];

const studentFor = (folds: number): number => STUDENT[Math.min(folds - 1, STUDENT.length) - 1];

/** Half the width of the 95% interval of a held-out value. */
export function marginOf({ standardError }: ComponentFindings, { folds = 0 }: Findings): number {
  return studentFor(folds) * (standardError ?? NaN);
}

/**
 * The set that varies more along a component, if held-out rows confirm that: 1 for the target, −1 for the background,
 * and otherwise 0. On real subjects with nothing to find, this confirms about 5% of the components.
 */
export function verdictOf(component: ComponentFindings, findings: Findings): number | null {
  const { heldOut, specificity } = component;
  if (heldOut === null) return null;
  const side = Math.sign(specificity);
  return side * heldOut > marginOf(component, findings) ? side : 0;
}

/** Whether the evidence speaks of new subjects or only of new rows. */
const unitOf = ({ sets, suggestion }: Analysis): string => (sets.subjects && !suggestion ? 'subjects' : 'rows');

/** What each check that was made says of a component: true if it supports it. */
function votesOn(component: ComponentFindings, findings: Findings): boolean[] {
  const [verdict, { pValue, stability }] = [verdictOf(component, findings), component];
  return [
    ...(verdict === null ? [] : [verdict !== 0]),
    ...(pValue === null ? [] : [pValue <= LEVEL]),
    ...(stability ? [stability.holds] : []),
  ];
}

/** The answer to the user's question, as far as the checks give one. */
export function conclusionOf(analysis: Analysis): string[] {
  const { fits, findings, sets, suggestion } = analysis;
  const doubt =
    suggestion &&
    `several rows may come from the same donor or sample: ${suggestion.what} seems to name it. If so, run again with ${suggestion.flags}`;
  // Ids that each have one row are also how a user says that the rows are independent.
  if (doubt && !sets.subjects) return [`No conclusion yet, because ${doubt}`];
  // CCPCA does not look for variance.
  const judged = findings.filter((_, i) => !fits.results[i].kind.takesRest);
  const those = (test: (component: ComponentFindings, found: Findings) => boolean): string =>
    inWords(
      judged.flatMap((found) =>
        found.components.slice(0, MOST_SHOWN).flatMap((one) => (test(one, found) ? one.name : [])),
      ),
    );
  const isDisputed = (one: ComponentFindings, found: Findings): boolean => new Set(votesOn(one, found)).size > 1;
  const [target, unclear, background] = [1, 0, -1].map((verdict) =>
    those((one, found) => verdictOf(one, found) === verdict && !isDisputed(one, found)),
  );
  const [significant, chance] = [true, false].map((is) =>
    those(({ pValue }) => pValue !== null && pValue <= LEVEL === is),
  );
  const [disputed, unseen] = [those(isDisputed), unitOf(analysis)];
  const standsAlone = (target || background) && !isKnown(analysis, 'pValue') && !isKnown(analysis, 'stability');
  return [
    doubt && `What follows may be false, because ${doubt}`,
    target && `Held-out ${unseen} confirm that the target varies more than the background along ${target}.`,
    background && `Held-out ${unseen} confirm that the background varies more than the target along ${background}.`,
    disputed && `The checks disagree on ${disputed}, so only new data can settle the question.`,
    unclear &&
      `Held-out ${unseen} do not confirm ${unclear}: ${unclear.includes(' and ') ? 'they' : 'it'} may be chance, or need more ${unseen} to show.`,
    significant && `The permutation test finds ${significant} stronger than chance (p ≤ ${LEVEL}).`,
    chance && `The permutation test does not show ${chance} to be stronger than chance (p > ${LEVEL}).`,
    standsAlone &&
      unseen === 'subjects' &&
      'That is one check, and chance passes it about once in twenty times. Before you rely on it, add --stability, and for gcPCA --n-permutations 199.',
  ].filter((sentence): sentence is string => Boolean(sentence));
}

/** Says whether the evidence speaks of new subjects or only of new rows. */
export function scopeOf(analysis: Analysis): string[] {
  const names = { heldOut: 'held-out values', pValue: 'p-values', stability: 'stable features' } as const;
  const evidence = inWords(
    Object.entries(names).flatMap(([field, name]) => (isKnown(analysis, field as 'heldOut') ? name : [])),
  );
  if (unitOf(analysis) === 'subjects') {
    return evidence ? [`A subject's rows were always kept together, so the ${evidence} speak of new subjects.`] : [];
  }
  const [claim, harm] = evidence
    ? [
        `, so the ${evidence} speak only of new rows, not of new subjects`,
        'they can look convincing when there is nothing to find',
      ]
    : ['', 'a component may show only how those differ'];
  return [
    `Rows were taken as independent${claim}. If several rows come from one donor, animal or trial, ${harm}: name the subjects with --subjects.`,
  ];
}

/** Each term of the table that is in use, and the rest of a sentence that explains it. */
export function glossaryOf(analysis: Analysis): [term: string, meaning: string][] {
  const unseen = unitOf(analysis);
  const folds = [...new Set(analysis.findings.flatMap((found) => found.folds ?? []))].sort((a, b) => a - b);
  const groups = countGroups(analysis.sets.labels);
  const terms: [string, string | false][] = [
    [
      'Specificity',
      'is 1 where only the target varies, 0 where both sets vary alike, and −1 where only the background does.',
    ],
    [
      'Held out',
      isKnown(analysis, 'heldOut') &&
        `is the specificity on ${unseen} that were left out of the fit: the mean of ${folds.join(' or ')} folds ± its standard error. Within ${studentFor(folds[0]).toFixed(1)} standard errors of 0, it could be chance.`,
    ],
    [
      'p',
      isKnown(analysis, 'pValue') &&
        `is the chance of so extreme a component when the ${unseen} are dealt between the sets at random.`,
    ],
    [
      'Stability',
      isKnown(analysis, 'stability') &&
        `comes from fitting random halves of the ${unseen}. A component holds if 95% of the halves confirm it on the other half, and one of its features is then stable if 80% have it in their top ten. Agreement is 1 if two halves give the same loadings; above 0.7 is good.`,
    ],
    [
      'Groups recovered',
      groups !== undefined &&
        `is the share of the target's rows that lie nearest to their own group's centre in the picture of the first two components. With ${formatCount(groups)} groups, guessing gets about ${Math.round(100 / groups)}%.`,
    ],
  ];
  return terms.filter((entry): entry is [string, string] => entry[1] !== false);
}

/** What else a reader of the table should know. */
export function remarksOn(analysis: Analysis): string[] {
  const reasons = (field: 'notValidated' | 'noStability'): string[] => [
    ...new Set(analysis.findings.flatMap((found) => found[field] ?? [])),
  ];
  const [first] = analysis.pca?.components ?? [];
  return [
    ...(first && first.specificity > UNSHARED
      ? [
          "PCA's own first component is specific, so the background lacks the target's largest variation. If that variation is what you wanted to remove, choose a background that is more like the target.",
        ]
      : []),
    ...reasons('notValidated').map((reason) => `Cross-validation was skipped: ${reason}.`),
    ...reasons('noStability').map((reason) => `Stability was skipped: ${reason}.`),
    ...(analysis.fits.results.some(({ kind }) => kind.takesRest)
      ? ['CCPCA looks for what shifts the cluster, not for what spreads it, so its specificity may well be low.']
      : []),
  ];
}

/** Why the command's defaults are not the library's, for those that are in use. */
export function reasonForDefaults({ fits }: Analysis): string[] {
  const settings = fits.results.map(({ model }) => model.summary().settings);
  const used = [
    ...(settings.some(({ alphaSelection }) => alphaSelection === 'ratio') ? ['α by the ratio'] : []),
    ...(settings.some(({ shrinkage }) => shrinkage === 'auto') ? ['automatic shrinkage'] : []),
  ];
  if (used.length === 0) return [];
  return [
    `Fitted with ${inWords(used)}: on real data, such components hold on new rows more often than those of the original packages' defaults.`,
  ];
}
