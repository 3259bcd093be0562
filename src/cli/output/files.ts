// Every file that a run gives, by its name.
import { basename } from 'node:path';
import { Pipeline } from '../../index.js';
import { plotLoadings } from '../../plot/index.js';
import type { Analysis } from '../analysis.js';
import type { AnnDataSource } from '../anndata.js';
import type { Application } from '../apply.js';
import { analysisReport, applicationReport } from '../report/report.js';
import { componentNames, setNames } from './describe.js';
import { explorerOf, fitFigures, pathScores, type Scene, selectedScores } from './figures.js';
import type { Files } from './folder.js';
import type { Embedding } from './h5ad.js';
import { scoresTable, tablesOf } from './tables.js';

/** How a run was started, and all that it has said. */
export interface Account {
  version: string;
  arguments: readonly string[];
  /** What was read, and how it was prepared. */
  notes: string[];
  warnings: string[];
  /** Those of the estimators that failed. */
  errors: string[];
}

async function annDataFiles(source: AnnDataSource | undefined, embeddings: Embedding[]): Promise<Files> {
  if (!source || embeddings.length === 0) return {};
  return { 'results.h5ad': await (await import('./h5ad.js')).resultsFile(source, embeddings) };
}

/**
 * The first estimator's tables and explorer have plain names, and the others' tables start with their estimator's.
 * That holds also if the first has failed, so that no program takes another's scores for its own.
 */
export async function filesOfAnalysis(analysis: Analysis, account: Account): Promise<Files> {
  const { request, sets, fits } = analysis;
  const contrast = setNames(request, sets).join(' against ');
  const files: Files = {};
  const explorers = fits.results.map((result) => {
    const { kind, model, prepared } = result;
    const [scene, title] = [{ ...result, ...prepared }, `${kind.Class.name}: ${contrast}`];
    const isFirst = kind === request.kinds[0];
    const page = explorerOf(scene, title);
    if (isFirst) files['explorer.html'] = page;
    files[`${kind.name}.svg`] = pathScores(scene, title);
    if ('loadings_' in model) {
      const options = { title: `${kind.Class.name}: the features that weigh most`, subtitle: contrast };
      files[`${kind.name}-loadings.svg`] = plotLoadings(model, options);
    }
    for (const [name, svg] of Object.entries(fitFigures(model, contrast))) files[`${kind.name}-${name}.svg`] = svg;
    const saved = JSON.stringify(new Pipeline([...prepared.steps, ['model', model]]));
    for (const [name, content] of Object.entries({ ...tablesOf(result), 'model.json': saved })) {
      files[isFirst ? name : `${kind.name}-${name}`] = content;
    }
    return page;
  });
  const embeddings = fits.results.flatMap(({ kind, model, fileScores: scores }) =>
    scores ? { kind, model, scores } : [],
  );
  Object.assign(files, await annDataFiles(sets.annData, embeddings));
  return { 'report.html': analysisReport(analysis, explorers, account, Object.keys(files)), ...files };
}

/** The files of `--model`. */
export async function filesOfApplication(application: Application, account: Account): Promise<Files> {
  const { request, kind, model, sets, scores } = application;
  const scene: Scene = { ...application, view: model };
  const title = `A saved ${kind.Class.name} on ${basename(request.files[0])}`;
  const page = explorerOf(scene, title);
  const files: Files = {
    'explorer.html': page,
    [`${kind.name}.svg`]: selectedScores(scene, title),
    'scores.csv': scoresTable(scores, componentNames(model), sets.target),
    ...(await annDataFiles(sets.annData, [application])),
  };
  return {
    'report.html': applicationReport(application, { title, explorer: page }, account, Object.keys(files)),
    ...files,
  };
}
