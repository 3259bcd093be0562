import type { MatrixInput } from '../data/input.js';
import { either, isList, listOf, nullable, real, type Rule, type Rules, text } from '../core/options.js';
import { colorsRule } from './colors.js';

/** What names a row's group. Null, undefined, NaN and the empty string all go into the group `(missing)`. */
export type Label = string | number | bigint | boolean | null | undefined;

/** The options of every figure. */
export interface FigureOptions {
  /** A title above the figure. Default none. */
  title?: string;
  /** Smaller text under the title, such as which rows are shown. Default none. */
  subtitle?: string;
}

/** The options that {@link plotScores} and {@link explorer} share. */
export interface ScatterOptions extends FigureOptions {
  /**
   * A group for each target row, or the name of one of the target's annotations. Many distinct numbers are taken as a
   * measurement, and coloured by range.
   */
  labels?: ArrayLike<Label> | string | null;
  /**
   * The same for the rows of `background`, which then get hollow markers in their groups' colours. For a list of
   * backgrounds, a list for each.
   */
  backgroundLabels?: ArrayLike<Label> | readonly ArrayLike<Label>[] | string | null;
  /** A title above the legend. Default the annotation that `labels` names, if it names one. */
  legendTitle?: string;
  /**
   * CSS or matplotlib colours (`'r'`, `'C0'`, `'tab:blue'`): a list in the order of the sorted labels, or a map by label.
   * Default a colour-blind-safe set. Where a list runs out it starts again, with another shape.
   */
  colors?: readonly string[] | Readonly<Record<string, string>> | ReadonlyMap<Label, string> | null;
  /** Background rows, to be drawn with the target. For UCA, the list of the fit, or its first entry. */
  background?: MatrixInput | null;
  /**
   * The components along x and y, counted from 0, or back from −1 for the last. With only one, each group gets a strip.
   * Default the first two.
   */
  which?: number | readonly number[];
}

/** The constraints of {@link FigureOptions}. */
export const FIGURE_RULES: Rules<FigureOptions> = { title: text, subtitle: text };

const wholeNumber = real('that is whole', Number.isInteger);

/** One index or a list of them. Their range is checked against the model. */
export const indices: Rule = either(wholeNumber, listOf(wholeNumber));

/** A value for each row. */
export const perRow: Rule = listOf({
  expected: 'a string, a number, a boolean or null',
  accepts: (value) => Object(value) !== value && typeof value !== 'symbol',
});

const labels: Rule = nullable(either({ ...text, expected: 'the name of an annotation' }, perRow));

/** The constraints of {@link ScatterOptions}. */
export const SCATTER_RULES: Rules<ScatterOptions> = {
  ...FIGURE_RULES,
  labels,
  backgroundLabels: either(labels, { ...listOf(perRow), expected: 'such a list for each background' }),
  legendTitle: text,
  colors: nullable(colorsRule),
  background: nullable({ expected: 'the background rows', accepts: (value) => typeof value === 'object' }),
  which: {
    expected: 'one whole number, or a list of one or two',
    accepts: (value) => indices.accepts(value) && !(isList(value) && value.length > 2),
  },
};

/** The peers' and matplotlib's names for those options. */
export const SCATTER_ADVICE: Record<string, string> = {
  active_labels: 'labels',
  hue: 'labels',
  c: 'colors',
  palette: 'colors',
  components: 'which',
  main: 'title',
  sub: 'subtitle',
  legend: 'The legend shows the labels, so name the groups there. legendTitle gives it a title.',
};
