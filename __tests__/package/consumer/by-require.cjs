const entries = [require('contrastive-pca'), require('contrastive-pca/io'), require('contrastive-pca/plot')];

import('./classic-data.mjs')
  .then(({ classicData }) => require('./use.cjs')(...entries, classicData()))
  .then((seen) => console.log(JSON.stringify(seen)));
