/**
 * Figures of a fitted model as SVG text, and an interactive explorer as one HTML page.
 *
 * @module contrastive-pca/plot
 */
export { explorer, type ExplorerOptions } from './explorer/explorer.js';
export { plotGrid } from './grid.js';
export { type LoadingsOptions, plotLoadings } from './loadings/loadings.js';
export type { PlotModel } from './model.js';
export type { FigureOptions, Label, ScatterOptions } from './options.js';
export { plotScores, type ScoresOptions } from './scores.js';
export { plotSpectrum } from './spectrum.js';
