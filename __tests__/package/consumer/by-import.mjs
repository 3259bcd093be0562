import * as core from 'contrastive-pca';
import * as io from 'contrastive-pca/io';
import * as plot from 'contrastive-pca/plot';
import { classicData } from './classic-data.mjs';
import use from './use.cjs';

console.log(JSON.stringify(await use(core, io, plot, classicData())));
// An unreferenced timer fires only if something else, such as an idle worker, holds the process open.
setTimeout(() => console.log('still alive'), 5000).unref();
