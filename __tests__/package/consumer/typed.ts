import { CPCA, GcPCA, Pipeline, SimpleImputer } from 'contrastive-pca';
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
// @ts-expect-error The peers' spellings are type errors too.
export const wrong = new GcPCA({ Ncalc: 2 });
