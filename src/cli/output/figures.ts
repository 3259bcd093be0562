// The pictures of a model. They show the rows that are drawn, and say so where those are a sample.
import { formatCount } from '../../core/format.js';
import { sum } from '../../core/matrix.js';
import { CPCA, SCPCA } from '../../index.js';
import { explorer, plotGrid, plotLoadings, plotScores, plotSpectrum, type ScoresOptions } from '../../plot/index.js';
import type { Kind, Model } from '../estimators.js';
import { asLabels } from '../input/groups.js';
import { backgroundOf, pooledLabels, type Sets } from '../input/sets.js';

/** What is drawn. */
export interface Scene {
  kind: Pick<Kind, 'drawsBackground'>;
  model: Model;
  /** The model with the path that a slider moves along. */
  view: Model;
  sets: Sets;
  drawn: Sets;
}

const showsBackground = ({ kind, drawn }: Scene): boolean =>
  Boolean(kind.drawsBackground) && drawn.backgrounds.length > 0;

/** Says how many of the rows a picture shows, unless it shows all. */
function sampleNote(scene: Scene): string | undefined {
  const count = ({ target, backgrounds }: Sets): number =>
    sum([target, ...(showsBackground(scene) ? backgrounds : [])].map(({ shape }) => shape[0]));
  const [shown, all] = [scene.drawn, scene.sets].map(count);
  return shown < all ? `A random sample of ${formatCount(shown)} of the ${formatCount(all)} rows` : undefined;
}

/** The background's groups, where it has several in the column of the target's. */
function backgroundLabelsOf({ backgrounds, labelsName = '' }: Sets): (string | number)[] | undefined {
  const { annotations = {} } = pooledLabels(backgrounds);
  const cells = backgrounds.length === 1 && Object.hasOwn(annotations, labelsName) ? annotations[labelsName] : [];
  return new Set(cells).size > 1 ? asLabels(cells) : undefined;
}

function scatterOptions(scene: Scene, title?: string): ScoresOptions {
  const { drawn } = scene;
  return {
    title,
    subtitle: sampleNote(scene),
    labels: drawn.labels,
    legendTitle: drawn.labelsName,
    ...(showsBackground(scene) && { background: backgroundOf(drawn), backgroundLabels: backgroundLabelsOf(drawn) }),
  };
}

/** The explorer's page. */
export function explorerOf(scene: Scene, title: string): string {
  return explorer(scene.view, scene.drawn.target, scatterOptions(scene, title));
}

/** One panel, with the scores that are in the tables. */
export function selectedScores(scene: Scene, title?: string): string {
  return plotScores(scene.model, scene.drawn.target, { ...scatterOptions(scene, title), entries: 'selected' });
}

/** A panel for each entry of the model's path. A single α is shown beside PCA. */
export function pathScores(scene: Scene, title: string): string {
  const { model, view, drawn } = scene;
  const isWidened = view !== model && view instanceof CPCA;
  const entries = isWidened ? [...new Set([0, view.alphas_.indexOf(view.alpha_)])] : 'all';
  return plotScores(view, drawn.target, { ...scatterOptions(scene, title), entries });
}

/** Those of the figures without rows that the model has, by the ends of their files' names. */
export function modelFigures(
  model: Model,
  subtitle?: string,
): Partial<Record<'loadings' | 'spectrum' | 'grid', string>> {
  const { estimator, values } = model.summary();
  const options = (what: string): { title: string; subtitle?: string } => ({
    title: `${estimator}: ${what}`,
    subtitle,
  });
  const hasSpectrum = values.length > 2 || Boolean('nullBounds_' in model && model.nullBounds_);
  const hasGrid = model instanceof SCPCA && model.grid_.some(({ silhouette }) => silhouette !== null);
  return {
    ...('loadings_' in model && { loadings: plotLoadings(model, options('the features that weigh most')) }),
    ...(hasSpectrum && { spectrum: plotSpectrum(model, options('the strength of each component')) }),
    ...(hasGrid && { grid: plotGrid(model, options('how well each setting separates groups')) }),
  };
}
