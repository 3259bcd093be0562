import { CPCA, GcPCA, load, Moments, Pipeline, SimpleImputer } from 'contrastive-pca';
import { parseTable } from 'contrastive-pca/io';
import { plotScores } from 'contrastive-pca/plot';

const table = parseTable('a,b\n1,2\n3,5');
const pipeline = new Pipeline([
  ['impute', new SimpleImputer()],
  ['cpca', new CPCA({ alphaValue: 2 })],
]).fit(table, table);

export const alphas: number[] = pipeline.namedSteps.cpca.alphas_;
export const svg: string = plotScores(pipeline, table);
export const scores: number[][] = new GcPCA().fit(table, table).transform(table, table).rbTransformed;
const saved = JSON.stringify(pipeline);
export const again: number[][] = load(saved).transform(table);
export const filled: number[][] = Pipeline.load(saved).namedSteps.impute.transform(table);
export const names: string[][] = Pipeline.load(saved).steps.map(([, step]) => step.getFeatureNamesOut());
export const general: Pipeline = Pipeline.load(saved);
export const count: number = (load(new Moments().update(table).toJSON()) as Moments).count;
// @ts-expect-error The peers' spellings are type errors too.
export const wrong = new GcPCA({ Ncalc: 2 });
