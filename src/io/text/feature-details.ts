// In a file with features in its rows, each numeric column becomes a sample. These are the ones that must not.
import { describeValue, ValidationError } from '../../core/errors.js';
import { announce } from '../../core/warnings.js';
import { listNames } from '../choose.js';
import { keyOf } from '../names.js';
import { formOf } from './cells.js';
import { roughValue } from './numeric-names.js';
import type { Row } from './rows.js';
import { adviceToAdd, type ReadOptions } from './table-options.js';

/** What proteomics, metabolomics and differential expression tools call them, by {@link keyOf}. */
const COUNTED = 'peptides?|sequences?|psms?|proteins|proteingroups|precursors|aas|spectra|isotopes|msms|cells|exons';
const DETAILS = [
  `(n|nr|no|num|number)?(of)?(all|unique|razor|razorunique|proteotypic|combined|combinedtotal)?(${COUNTED})(counts?)?`,
  '(row|average|avg|mean|med|calc|exact|monoisotopic|neutral|precursor)?(mass|mz|rt|ri|ccs|pi|retention(time|index))(min|max|med|s|sec|da)?',
  '(calc)?(mw|mol(ecular)?weight)(k?da)?|charge|(unique|razor|uniquerazor)*(sequence)?coverage|(sequence|protein)lengths?',
  '(adj|adjusted|exp|global)?[pq](val|value|adj)(combined)?|fdr|(sum)?pep(score)?|(mascot|andromeda)?score(sequestht|mascot)?',
  'log2?(fc|foldchange|cpm)|foldchange|fc|lfcse|basemean|aveexpr|gc(content|percent)?|npeaks|(protein|toppeptide)probability',
  '(comp|chem|chemical|chrolibentry|lib|alignment|pubchem|chemspider|kegg|hmdb|chebi|tax|taxonomy)id|pubchem|chemspider|cas|kegg|hmdb',
  '(pathway)?sortorder|reverse|(potential)?contaminant|onlyidentifiedbysite|(firstprotein|protein|gene)?description|comments?|notes?',
];
const DETAIL = new RegExp(`^(${DETAILS.join('|')})$`);
/** Samples that are meant to be unlike the others. */
const CONTROL = /blank|qc|control|ctrl|neg|ntc|pool|buffer|water|mock|input|igg/;
/** Tools that give several of these write a column of each for every sample. */
const QUANTITY =
  /^(lfq intensity|intensity|ibaq|ms\/ms count|(razor \+ )?(unique )?peptides|abundances?( \(\w+\))?)[ :](?=.)|[ ._](tpm|fpkm|counts?|maxlfq intensity|intensity)$/i;

/** Fewer rows, or fewer samples, show too little of what a sample looks like. */
const FEWEST = { rows: 8, samples: 3 };
/** Samples of one table hardly differ in size by this factor. */
const OTHER_SCALE = 30;
const MOST_COMPARED = 20;

/** Whether a column is called like a known description of the features. */
export function isDetailName(name: string): boolean {
  return DETAIL.test(keyOf(name));
}

/** What the first rows show of a numeric column. */
interface Values {
  count: number;
  /** The median size of the values other than 0, and the share of whole numbers among them. */
  size: number;
  wholeShare: number;
}

function valuesAt(body: readonly Row[], position: number, options: ReadOptions): Values {
  const values = body.map(({ cells }) => roughValue(cells[position] ?? '', options)).filter(Number.isFinite);
  const sizes = Float64Array.from(values.filter(Boolean), Math.abs).sort();
  return {
    count: values.length,
    size: sizes[sizes.length >> 1],
    wholeShare: sizes.filter(Number.isInteger).length / sizes.length,
  };
}

function isUnlike(own: Values, samples: readonly Values[]): boolean {
  if (own.count < FEWEST.rows || samples.length < FEWEST.samples) return false;
  const differences = [
    ({ size }: Values) => own.size > OTHER_SCALE * size,
    ({ size }: Values) => size > OTHER_SCALE * own.size,
    ({ wholeShare }: Values) => own.wholeShare === 1 && wholeShare < 0.3,
    ({ wholeShare }: Values) => own.wholeShare < 0.3 && wholeShare === 1,
  ];
  return differences.some((differs) => samples.every(differs));
}

/** The longest run of the given columns that no other column interrupts. */
function longestRun(positions: readonly number[]): number[] {
  const runs: number[][] = [];
  positions.forEach((position, i) =>
    position === positions[i - 1] + 1 ? runs[runs.length - 1].push(position) : runs.push([position]),
  );
  return runs.reduce((longest, run) => (run.length > longest.length ? run : longest));
}

function warnOfQuantities(names: readonly string[]): void {
  const byQuantity = new Map(names.toReversed().map((name) => [QUANTITY.exec(name)?.[0].toLowerCase(), name]));
  byQuantity.delete(undefined);
  if (byQuantity.size < 2) return;
  announce({
    code: 'mixed-quantities',
    message: `Columns of different quantities are all read as samples: ${listNames([...byQuantity.values()].reverse())}. The option columns picks those of one quantity.`,
  });
}

function questionColumns(names: readonly string[], options: ReadOptions): void {
  const doubt = `${names.length === 1 ? `The column ${describeValue(names[0])} is` : `The columns ${listNames(names)} are`} unlike the samples, and may describe the features. If so, pass ${adviceToAdd(options, 'drop', ...names)}`;
  // Whoever drops columns has looked at them.
  if (options.drop === undefined) throw new ValidationError(`${doubt}; if not, drop: [].`);
  if (options.drop.length > 0) announce({ code: 'feature-columns', message: `${doubt}.` });
}

/**
 * Those of the numeric columns that describe the features, by their names or by being empty. One that is only unlike the
 * samples, in its place or its values, is refused by name.
 */
export function featureDetails(
  header: readonly string[],
  body: readonly Row[],
  numeric: readonly number[],
  options: ReadOptions,
): number[] {
  const forms = new Map<string, number>();
  for (const position of numeric) forms.set(formOf(header[position]), (forms.get(formOf(header[position])) ?? 0) + 1);
  // S1 and S2 vouch for each other.
  const hasOwnName = (position: number): boolean =>
    /^\D/.test(header[position]) && forms.get(formOf(header[position])) === 1;
  const known = numeric.filter((position) => hasOwnName(position) && isDetailName(header[position]));
  const rest = numeric.filter((position) => !known.includes(position));
  if (rest.length < 2) return [];

  const run = longestRun(rest);
  const areNumbered = 2 * run.filter(hasOwnName).length < run.length;
  const middle = run.slice(run.length >> 2, run.length - (run.length >> 2));
  const compared = middle
    .slice(0, MOST_COMPARED)
    .map((position) => ({ position, ...valuesAt(body, position, options) }));
  const isEmpty = (position: number): boolean => valuesAt(body, position, options).count === 0;
  const looksOdd = (position: number): boolean =>
    isUnlike(
      valuesAt(body, position, options),
      compared.filter((other) => other.position !== position && other.count > 0),
    );
  const isSuspect = (position: number): boolean => hasOwnName(position) && !CONTROL.test(keyOf(header[position]));
  const isOdd = (position: number): boolean => isSuspect(position) && (isEmpty(position) || looksOdd(position));
  const [first, last] = [
    run.findIndex((position) => !isOdd(position)),
    run.findLastIndex((position) => !isOdd(position)),
  ];
  if (first < 0) return known;
  const isApart = (position: number): boolean =>
    run.includes(position) ? position < run[first] || position > run[last] : 2 * run.length > rest.length;
  const odd = rest.filter((position) => isSuspect(position) && isApart(position));
  // After samples with names of their own, an empty column may be one that failed.
  const empty = odd.filter((position) => isEmpty(position) && (position < run[first] || areNumbered));
  // "RT" and "MW" could also be a sample at room temperature, or someone's initials.
  const isShaky = known.length === 1 && keyOf(header[known[0]]).length <= 2 && !areNumbered && !looksOdd(known[0]);
  const doubted = [...(isShaky ? known : []), ...odd.filter((position) => !isEmpty(position))];
  const namesAt = (positions: readonly number[]): string[] => positions.map((position) => header[position]);
  if (doubted.length > 0) questionColumns(namesAt(doubted), options);

  const details = [...(isShaky ? [] : known), ...empty].sort((a, b) => a - b);
  if (details.length > 0) {
    announce({
      code: 'feature-columns',
      message: `These columns describe the features, and are not read as samples: ${listNames(namesAt(details))}. The option columns overrides that.`,
    });
  }
  warnOfQuantities(namesAt(rest));
  return details;
}
