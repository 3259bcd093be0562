// The script of every worker. The build bundles it into a string, so that no bundler has to find a file.
import { kernelTask } from './backend/plan.js';
import { type Port, serve } from './backend/serve.js';
import { permutationTask } from './methods/gcpca/deal-fits.js';
import { shuffleTask } from './methods/gcpca/shuffles.js';
import { scoresTask } from './space/row-blocks.js';
import { contrastTask, labelTask } from './methods/scpca/contrast.js';
import { spectralTask } from './methods/cpca/alpha-path.js';

declare const port: Port;

serve(port, [kernelTask, contrastTask, labelTask, permutationTask, scoresTask, shuffleTask, spectralTask]);

// Without an export, the bundler takes this for CommonJS, and wraps every module that it imports.
export {};
