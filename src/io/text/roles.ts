import { describeValue, ValidationError } from '../../core/errors.js';
import { keyOf } from '../names.js';
import { formOf, kindOf } from './cells.js';
import { censusOf } from './census.js';
import { featureDetails, isDetailName } from './feature-details.js';
import { areIds, namesOthers, profileOf } from './numeric-names.js';
import type { Row } from './rows.js';
import type { ReadOptions } from './table-options.js';

/** What some columns of a file are known to be, by position, whatever their cells look like. */
export interface Roles {
  text: ReadonlySet<number>;
  data?: ReadonlySet<number>;
  /** The one of `text` that names the rows. */
  rowNames?: number;
}

/** These are tried on a name in lower case, with everything but its letters and digits taken out. */
const FEATURE =
  'genes?|probe(set)?s?|features?|transcripts?|proteins?|peaks?|otus?|asvs?|tax(on)?|compounds?|variables?';
const FEATURE_ID = new RegExp(
  `^((${FEATURE})(ids?|names?|symbols?|no|number)?|(ncbi|entrez)(gene)?(ids?)?|(row|cluster|transcriptcluster)id|` +
    'ids?|idref|index|names?|symbol|wave(length|number)s?(nm|m|um|cm1|1cm)?|nm|cm1|ppm|mz|ramanshift(cm1)?)$',
);
const FEATURE_DETAIL =
  /^((gene|effective|exon|transcript)?(length|len)(bp)?|description|chr|chrom|chromosome|seqnames?)$/;
const POSITION = /^(chrom)?(start|end|stop|width|strand|pos|position)$/;
const SAMPLE_ID = /^((sample|spectrum|scan|row|subject)?(id|no|nr|number|index)?|idx|level0|v1|x)$/;

/** The table that featureCounts writes, also after R or pandas saved it again, or `cut` took columns out. */
function featureCountsRoles(header: readonly string[]): Roles | null {
  const isWhole = header.slice(0, 7).join().toLowerCase().includes('chr,start,end,strand,length');
  const id = header.slice(0, 2).indexOf('Geneid');
  if (!isWhole && id < 0) return null;
  const last = header.slice(0, 7).findLastIndex((name) => /^(Chr|Start|End|Strand|Length)$/i.test(name));
  if (last < 0) return null;
  return { text: new Set(Array(last + 1).keys()), rowNames: Math.max(0, id) };
}

/** The columns of a Perseus table that was exported without its row of types, and with "T: " before their names. */
function perseusRoles(header: readonly string[], body: readonly Row[]): Roles | null {
  const first = header.findIndex((name) => /^[CNTM]: /.test(name));
  const rowNames = header.findIndex((name, j) => name.startsWith('T: ') && censusOf(body, j).isText);
  const rest = header.slice(first);
  if (first <= 0 || rowNames < 0 || !rest.every((name) => /^([CNTM]: |$)/.test(name))) return null;
  return { text: new Set(rest.flatMap((name, j) => (name === '' ? [] : first + j))), rowNames };
}

/** Whether the first column holds numbers that name the rows, by its cells; undefined where it could be data. */
function namesRows(
  header: readonly string[],
  body: readonly Row[],
  samples: readonly number[],
  options: ReadOptions,
): boolean | undefined {
  const columns = [0, ...samples];
  const columnOf = (position: number): string[] => body.map(({ cells }) => cells[position]);
  const profile = profileOf(columns.length, body.length, (j, row) => body[row].cells[columns[j]], options);
  // Numbers in no order name things only if they are whole.
  const mayBeNames = profile.size >= 2 && (profile.isSorted || columnOf(0).every((cell) => /^\d*(\.0)?$/.test(cell)));
  let verdict = mayBeNames && namesOthers(profile);
  const isAlike = !(profile.isEven || profile.isFar || profile.isCoarser || profile.isFiner);
  if (verdict !== false && profile.isSorted && isAlike) {
    // Tables are often sorted by a sample, with the largest value on top.
    const [top, bottom] = [body[0], body[body.length - 1]].map(({ cells }) => parseFloat(cells[0].replace(',', '.')));
    verdict = top > bottom ? false : undefined;
  }
  if (!verdict && body.length >= 8 && areIds(columnOf(0))) {
    // Counts repeat, and ids do not.
    const repeats = samples.slice(0, 20).every((position) => new Set(columnOf(position)).size < 0.9 * body.length);
    if (profile.isCoarser || (repeats && verdict === undefined && (profile.isSorted || header[0] !== ''))) {
      verdict = true;
    } else if (repeats && body.length >= 20) verdict = undefined;
  }
  const isNamedLikeOthers =
    header[0] !== '' && samples.some((position) => formOf(header[position]) === formOf(header[0]));
  if (!isNamedLikeOthers) return verdict;
  return verdict ? undefined : false;
}

/** Whether the first of the `numeric` columns, which is the file's first, names the features. Throws in doubt. */
function startsWithNames(
  header: readonly string[],
  body: readonly Row[],
  numeric: readonly number[],
  options: ReadOptions,
): boolean {
  const samples = numeric.slice(1).filter((position) => !isDetailName(header[position]));
  if (options.rowNames === false || options.columns || samples.length === 0) return false;
  const verdict = namesRows(header, body, samples, options);
  if (verdict !== undefined || isDetailName(header[0])) return verdict ?? false;
  const advice =
    options.rowNames === undefined
      ? 'rowNames: 0 if it names them, or rowNames: false'
      : 'drop: [0], or list the samples in columns';
  throw new ValidationError(
    `The first column, with ${describeValue(body[0].cells[0])} on line ${body[0].line}, could be the ids of the ` +
      `features or a sample. Pass ${advice} if it is a sample.`,
  );
}

/** In a file with features in its rows, the columns that describe the features and must not become samples. */
function featureRoles(
  header: readonly string[],
  body: readonly Row[],
  settled: ReadonlySet<number>,
  options: ReadOptions,
): Roles {
  const keys = header.map(keyOf);
  const hasChromosome = keys.some((key) => /^(chr|chrom|chromosome|seqnames?)$/.test(key));
  const isWhole = (position: number): boolean =>
    body.every(({ cells }) => !/\d[.,]\d*[1-9]/.test(cells[position] ?? ''));
  const open = [...keys.keys()].filter((position) => !settled.has(position));
  const ids = open.filter((position) => FEATURE_ID.test(keys[position]));
  const details = open.filter(
    (position) =>
      (FEATURE_DETAIL.test(keys[position]) && isWhole(position)) || (hasChromosome && POSITION.test(keys[position])),
  );
  const text = new Set([...ids, ...details]);
  const numeric = open.filter((position) => !text.has(position) && !censusOf(body, position, options.missing).isText);
  const isNamed = numeric[0] === 0 && startsWithNames(header, body, numeric, options);
  if (isNamed) text.add(0);
  // With rowNames: false, the user has said that the first column is a sample.
  const judged = numeric.filter((position) => position > 0 || !(isNamed || options.rowNames === false));
  for (const position of options.columns ? [] : featureDetails(header, body, judged, options)) text.add(position);
  return { text, rowNames: isNamed ? 0 : numeric[0] === 0 ? ids[0] : undefined };
}

/** "sample,900,902" above 1, 2, 3: the one column of a table of spectra that has a word for a name counts its rows. */
function hasNumberedRows(header: readonly string[], body: readonly Row[]): boolean {
  const cells = body.map((row) => row.cells[0]);
  const wavelengths = header.filter((name) => /^\d/.test(name)).length;
  if (wavelengths < 3 || 2 * wavelengths <= header.length || kindOf(header[0]) !== 'word' || /^\d/.test(header[0])) {
    return false;
  }
  const isCounted = cells.length > 2 && cells.every((cell, i) => Number(cell) === Number(cells[0]) + i);
  return areIds(cells) && (isCounted || SAMPLE_ID.test(keyOf(header[0])));
}

/**
 * The columns of numbers that are no data, as far as the header and the first rows show.
 * @param settled The columns whose part is already known.
 */
export function rolesOf(
  header: readonly string[],
  body: readonly Row[],
  settled: ReadonlySet<number>,
  options: ReadOptions,
): Roles {
  const known = featureCountsRoles(header) ?? perseusRoles(header, body);
  if (known) return known;
  if (options.transpose) return featureRoles(header, body, settled, options);
  return hasNumberedRows(header, body) ? { text: new Set([0]), rowNames: 0 } : { text: new Set() };
}
