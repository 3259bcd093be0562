import { ValidationError } from '../core/errors.js';
import { checkOptions, integer, isList, listOf, text, type Rules } from '../core/options.js';
import { MARKET_RULES, type MatrixMarketOptions } from './market/read-matrix-market.js';
import { checkTableOptions, type TableOptions } from './text/table-options.js';

/** How to read a file. An option that the file's format has no use for is refused. */
export interface DataOptions extends TableOptions, MatrixMarketOptions {
  /**
   * The array of a .npz, the layer or 'raw' of an .h5ad, the genome of a 10x file, or the sheet. In a .mat it is written
   * as in MATLAB: 'rates', 'study.rates', 'cells{2}' or 'days(3).rates'.
   */
  key?: string;
  /**
   * For a .npy, .npz or .mat array of three or more dimensions: the axes, from 0, that make the rows. The others make
   * the columns, and in each the last runs fastest. Each row's indices become the annotations `axis0`, `axis1` and so on.
   */
  sampleAxes?: readonly number[];
  /** The features to read from a 10x matrix. The default is 'Gene Expression', or else the file's only type. */
  featureType?: string;
  /** Whether to exchange rows and columns. A 10x .h5 file or folder has cells in its rows without it. */
  transpose?: boolean;
}

type OwnOptions = Omit<DataOptions, keyof TableOptions>;

const RULES: Rules<OwnOptions> = {
  key: text,
  sampleAxes: listOf(integer(0)),
  featureType: text,
  features: MARKET_RULES.features,
  featureNames: MARKET_RULES.featureNames,
};

/** What pandas, SciPy and scanpy call the options. */
const ADVICE = {
  sheet: 'key',
  sheet_name: 'key',
  layer: 'key',
  genome: 'key',
  variable: 'key',
  variable_names: 'key',
  var_names: 'featureNames',
  gex_only: 'featureType',
};

/** The options here, with their misspellings and foreign names. All others are the text tables'. */
const OWN_NAME = /^(key|sample|feature|sheet|layer|genome|var|gex)/i;

/** The options that delimited text takes. */
export function tableOptionsOf(options: DataOptions): TableOptions {
  return Object.fromEntries(Object.entries(options).filter(([name]) => !OWN_NAME.test(name)));
}

/** Checks the options of `readData`, before the format is known. */
export function checkDataOptions(options: DataOptions = {}, owner: string = 'readData'): DataOptions {
  if (typeof options !== 'object' || options === null || isList(options)) {
    return checkOptions(owner, options, RULES);
  }
  const own = Object.fromEntries(Object.entries(options).filter(([name]) => OWN_NAME.test(name)));
  return {
    ...checkOptions<OwnOptions>(owner, own, RULES, ADVICE),
    ...checkTableOptions(owner, tableOptionsOf(options)),
  };
}

/** Refuses an option that would be ignored. Every format takes `transpose`. */
export function requireApplicable(options: DataOptions, format: string, applicable: readonly string[]): void {
  const stray = Object.keys(options).find((name) => name !== 'transpose' && !applicable.includes(name));
  if (stray !== undefined) throw new ValidationError(`The option ${stray} does not apply to ${format}.`);
}
