import type { Definition, FitSettings, Need } from './step.js';
import type { Sets } from '../../src/data/sets.js';
import type { Source } from '../../src/space/prepare.js';
import type { Plan } from '../../src/backend/plan.js';
import type { Rule, Rules } from '../../src/core/options.js';

/** What the figures need to know about a class of estimators. */
interface Display<Options, Learned> {
  /** What an axis calls a component, before its number. */
  component: string;
  /**
   * A heading for each entry of the path, or for the only solution. `short` writes a number. Under a heading that ends
   * in "(PCA)", a panel's axes are PC1 and PC2.
   */
  headings(learned: Learned, short: (value: number) => string, settings: Required<Options>): string[];
  /** What changes along the path, where that can have several entries. */
  parameter?: string;
  /** Whether the background is drawn through `transform`, like the target, so that the gap between them shows. */
  sharesTargetFrame?: boolean;
}

/** What a class of estimators tells its base. */
export interface EstimatorDefinition<Options, Learned> extends Definition<Options, Learned> {
  /** The method itself. */
  fit(sources: Sets<Source>, settings: FitSettings<Options>): Plan<Learned>;
  /** What, with these options, makes the method need all rows at once, and not only their moments. */
  needsRows?(settings: Required<Options>): Need | null;
  /** Whether a fit from rows keeps their scores, which one from moments can't. */
  keepsScores?: boolean;
  /** The attributes of a fitted model that say what its fit chose, for the summary. */
  choices(model: object): object;
  display: Display<Options, Learned>;
}

/** Each option's constraint and its default. A default that is a list, or that follows other options, is a function. */
export type OptionTable<Options> = {
  [Name in keyof Options]-?: readonly [Rule, Required<Options>[Name] | ((given: Options) => Options[Name])];
};

/** The two columns of a table of options, as a definition takes them. */
export function defineOptions<Options>(
  table: OptionTable<Options>,
): Pick<Definition<Options, never>, 'rules' | 'defaults'> {
  const rows: [string, readonly [Rule, unknown]][] = Object.entries(table);
  const valueOf = (fallback: unknown, given: Options): unknown =>
    typeof fallback === 'function' ? fallback(given) : fallback;
  return {
    rules: Object.fromEntries(rows.map(([name, [rule]]) => [name, rule])) as Rules<Options>,
    defaults: (given) =>
      Object.fromEntries(rows.map(([name, row]) => [name, valueOf(row[1], given)])) as Required<Options>,
  };
}
