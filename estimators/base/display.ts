import type { Definition } from './step.js';

/** What the figures need to know about a class of estimators. */
export interface Display<Options, Learned> {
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
  display: Display<Options, Learned>;
}
