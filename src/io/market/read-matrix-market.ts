import type { SparseTable } from '../../data/table.js';
import { ValidationError } from '../../core/errors.js';
import { plural } from '../../core/format.js';
import { checkOptions, flag, oneOf, requireValue, type Rules } from '../../core/options.js';
import { readFeatureNames } from './features.js';
import { encodingRule, inFile, linesOfFile, pathRule } from '../encoding/lines.js';
import { MarketEntries } from './entries.js';
import { parseBanner, parseSizes, type Banner } from './header.js';

/** How to read a Matrix Market file. */
export interface MatrixMarketOptions {
  /** Whether the file has features in its rows, as 10x Genomics writes them. */
  transpose?: boolean;
  /** A 10x features.tsv or genes.tsv, gzipped or not, that names the columns of the result. */
  features?: string | URL;
  /** Which of its columns gives the names. The default is 'symbol'. */
  featureNames?: 'symbol' | 'id';
  /** The code page of the features file, such as 'windows-1251'. The default is to detect it. */
  encoding?: string;
}

/** What the options may hold. */
export const MARKET_RULES: Rules<MatrixMarketOptions> = {
  transpose: flag,
  features: pathRule,
  featureNames: oneOf('symbol', 'id'),
  encoding: encodingRule,
};

function requireNameCount(columns: string[] | null, [rows, cols]: [number, number], transpose: boolean): void {
  if (columns === null || columns.length === cols) return;
  const advice = columns.length === rows ? `Pass transpose: ${!transpose}.` : 'The two files do not belong together.';
  throw new ValidationError(
    `The matrix has ${plural(cols, 'column')}, and the features file has ${plural(columns.length, 'name')}. ${advice}`,
  );
}

/** Reads a Matrix Market file from its lines, which come in batches. */
export async function parseMarket(
  batches: AsyncIterable<string[]> | Iterable<string[]>,
  transpose: boolean,
  columns: string[] | null,
): Promise<SparseTable> {
  let banner: Banner | undefined;
  let entries: MarketEntries | undefined;
  let line = 0;
  const read = (text: string): void => {
    line++;
    const first = text.trimStart()[0];
    if (first === undefined) return;
    if (banner === undefined) banner = parseBanner(text, line);
    else if (first === '%') return;
    else if (entries) entries.add(text, line);
    else {
      entries = new MarketEntries(parseSizes(banner, text, line), transpose);
      requireNameCount(columns, entries.shape, transpose);
    }
  };
  for await (const lines of batches) lines.forEach(read);
  if (entries === undefined) {
    throw new ValidationError(
      banner ? `The file ends at line ${line}, before the matrix's size.` : 'The file is empty.',
    );
  }
  return { format: 'csr', ...entries.end(line), shape: entries.shape, columns, rowNames: null, annotations: {} };
}

/** The names that the options give the columns, if any. `owner` is the function that was called. */
export async function readColumnNames(
  owner: string,
  { features, featureNames, encoding }: MatrixMarketOptions,
): Promise<string[] | null> {
  if (features === undefined && featureNames !== undefined) {
    throw new ValidationError(`${owner}: featureNames needs features, the path of the file with the names.`);
  }
  return features === undefined ? null : readFeatureNames(features, featureNames ?? 'symbol', encoding);
}

/**
 * Reads a Matrix Market file, gzipped or not, into a sparse matrix that every estimator takes. Needs Node.
 * @throws ValidationError, with the line, where the file is damaged or its size cannot fit.
 */
export async function readMatrixMarket(path: string | URL, options?: MatrixMarketOptions): Promise<SparseTable> {
  requireValue('readMatrixMarket: path', path, pathRule);
  const checked = checkOptions('readMatrixMarket', options, MARKET_RULES);
  const columns = await readColumnNames('readMatrixMarket', checked);
  try {
    return await parseMarket(linesOfFile(path), checked.transpose ?? false, columns);
  } catch (thrown) {
    throw inFile(path, thrown);
  }
}
