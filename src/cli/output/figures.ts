// The pictures of a model. They show the rows that are drawn, and say so where those are a sample.
import { formatCount } from '../../core/format.js';
import { sum } from '../../core/matrix.js';
import { CPCA, SCPCA } from '../../index.js';
import {
  explorer,
  plotGrid,
  type FigureOptions,
  plotScores,
  plotSpectrum,
  type ScoresOptions,
} from '../../plot/index.js';
import type { Kind, Model } from '../estimators.js';
import { asLabels } from '../input/groups.js';
import { backgroundOf, type Sets } from '../input/sets.js';
import { drawnRows, type DrawnSets } from '../sample.js';

/** What is drawn. */
export interface Scene {
  kind: Pick<Kind, 'drawsBackground'>;
  model: Model;
  /** The model with the path that a slider moves along. */
  view: Model;
  sets: Sets;
  drawn: DrawnSets;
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
  const [{ annotations }] = backgrounds;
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

/** The drawn sets with their subjects as an annotation, unless one has them already. Groups are often just subjects. */
function withSubjects({ sets: { subjects }, drawn }: Scene): DrawnSets {
  if (!subjects) return drawn;
  const ids = subjects.map((own, side) => drawnRows(own.length, side).map((i) => own[i]));
  const isShown = Object.values(drawn.target.annotations).some((cells) => cells.every((cell, i) => cell === ids[0][i]));
  if (isShown) return drawn;
  const [target, ...backgrounds] = [drawn.target, ...drawn.backgrounds].map((table, side) => ({
    ...table,
    annotations: { subject: ids[side], ...table.annotations },
  }));
  return { ...drawn, target, backgrounds };
}

/** The explorer's page. */
export function explorerOf(scene: Scene, title: string): string {
  const drawn = withSubjects(scene);
  return explorer(scene.view, drawn.target, scatterOptions({ ...scene, drawn }, title));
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

/** The spectrum and the grid, where the model has them, by the ends of their files' names. */
export function fitFigures(model: Model, subtitle?: string): Record<string, string> {
  const { estimator, values } = model.summary();
  const options = (what: string): FigureOptions => ({ title: `${estimator}: ${what}`, subtitle });
  const hasSpectrum = values.length > 2 || Boolean('nullBounds_' in model && model.nullBounds_);
  const hasGrid = model instanceof SCPCA && model.grid_.some(({ silhouette }) => silhouette !== null);
  return {
    ...(hasSpectrum && { spectrum: plotSpectrum(model, options('the strength of each component')) }),
    ...(hasGrid && { grid: plotGrid(model, options('how well each setting separates groups')) }),
  };
}
