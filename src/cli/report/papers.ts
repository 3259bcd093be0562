// The papers to cite, as docs/citing.md gives them.
import type { Model } from '../estimators.js';

const CPCA =
  'Abid, Zhang, Bagaria and Zou (2018). Exploring patterns enriched in a dataset with contrastive principal component analysis. Nature Communications 9, 2134.';
const RATIO =
  'Fujiwara, Zhao, Chen, Xu and Ma (2022). Network comparison with interpretable contrastive network representation learning. Journal of Data Science, Statistics, and Visualisation 2(5). doi:10.52933/jdssv.v2i5.56.';
const GCPCA =
  'de Oliveira, Garg, Hjerling-Leffler, Batista-Brito and Sjulson (2025). Identifying patterns differing between high-dimensional datasets with generalized contrastive PCA. PLOS Computational Biology. doi:10.1371/journal.pcbi.1012747.';
const SCPCA =
  'Boileau, Hejazi and Dudoit (2020). Exploring high-dimensional biological data with sparse contrastive principal component analysis. Bioinformatics. doi:10.1093/bioinformatics/btaa176.';
const ELASTIC_NET =
  'Zou, Hastie and Tibshirani (2006). Sparse principal component analysis. Journal of Computational and Graphical Statistics 15(2), 265–286.';
const VARIABLE_PROJECTION =
  'Erichson, Zheng, Manohar, Brunton, Kutz and Aravkin (2018). Sparse principal component analysis via variable projection. arXiv:1804.00341.';

const PAPERS: Record<string, (settings: Record<string, unknown>) => string[]> = {
  CPCA: ({ alphaSelection }) => (alphaSelection === 'ratio' ? [CPCA, RATIO] : [CPCA]),
  GcPCA: () => [GCPCA],
  SCPCA: ({ alg }) => [SCPCA, alg === 'iterative' ? ELASTIC_NET : VARIABLE_PROJECTION],
  SparseGcPCA: () => [GCPCA, VARIABLE_PROJECTION],
  KernelCPCA: () => [
    'Abid, Zhang, Bagaria and Zou (2017). Contrastive principal component analysis. arXiv:1709.06716.',
  ],
  PCPCA: () => [
    'Li, Jones and Engelhardt (2020). Probabilistic contrastive principal component analysis. arXiv:2012.07977.',
  ],
  UCA: () => [
    'Tu, Foss and Zhao (2021). Capturing patterns of variation unique to a specific dataset. arXiv:2104.08157.',
  ],
  CCPCA: () => [
    'Fujiwara, Kwon and Ma (2020). Supporting analysis of dimensionality reduction results with contrastive learning. IEEE Transactions on Visualization and Computer Graphics 26(1), 45–55. doi:10.1109/TVCG.2019.2934251.',
  ],
};

/** The papers behind these fitted models, each once. */
export function papersFor(models: readonly Model[]): string[] {
  const summaries = models.map((model) => model.summary());
  return [...new Set(summaries.flatMap(({ estimator, settings }) => PAPERS[estimator](settings)))];
}
