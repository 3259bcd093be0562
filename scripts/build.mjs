// Writes dist/esm and dist/cjs, file for file, so that the subpaths share one copy of the core; dist/node, which is
// dist/esm in a few files; and the standalone module.
import { execFileSync } from 'node:child_process';
import { chmodSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { build } from 'esbuild';
import { hostPairs } from './hosts.mjs';
import { kmeansWithoutStarts } from './kmeans.mjs';
import { writeNotices } from './notices.mjs';
import { STANDALONE_BUILDS } from './standalone.mjs';

/** Files that are replaced by a bundle: `require` can't load their packages, and ml-kmeans is slow to import, and large. */
const BUNDLED = { cjs: ['src/cluster/ml-kmeans', 'src/plot/observable'], esm: ['src/cluster/ml-kmeans'] };
/** Files whose CommonJS form serves both builds. Each says why. */
const COMMONJS_ONLY = ['src/host/tensorflow.node', 'src/host/tensorflow-backends.node'];

const require = createRequire(import.meta.url);
const tsc = require.resolve('typescript/bin/tsc');
const browser = Object.fromEntries(hostPairs().map((pair) => pair.map((file) => `./${file}.js`)));
const bundledFiles = [];

/** Runs esbuild, and notes the files whose code it took in. */
async function bundle(options) {
  const common = { bundle: true, minify: true, target: 'es2022', metafile: true, plugins: [kmeansWithoutStarts] };
  const { metafile } = await build({ ...common, ...options });
  const inputs = Object.values(metafile.outputs).flatMap((output) => Object.entries(output.inputs));
  bundledFiles.push(...inputs.filter(([, { bytesInOutput }]) => bytesInOutput > 0).map(([file]) => file));
}

rmSync('dist', { recursive: true, force: true });
for (const [format, module, type] of [
  ['esm', 'ESNext', 'module'],
  ['cjs', 'CommonJS', 'commonjs'],
]) {
  const outdir = `dist/${format}`;
  execFileSync(process.execPath, [tsc, '--module', module, '--outDir', outdir], { stdio: 'inherit' });
  writeFileSync(`${outdir}/package.json`, JSON.stringify({ type, browser, sideEffects: false }));
  await bundle({ entryPoints: BUNDLED[format].map((file) => ({ in: `${file}.ts`, out: file })), outdir, format });
}

for (const file of COMMONJS_ONLY) {
  const names = Object.keys(require(`../dist/cjs/${file}.js`)).join(', ');
  writeFileSync(`dist/esm/${file}.js`, `export { ${names} } from '../../../cjs/${file}.js';\n`);
}

// Node takes about a millisecond to import each ES module. Bundlers keep to dist/esm, of which they can leave files out.
const { metafile } = await build({
  entryPoints: { index: 'dist/esm/src/index.js', io: 'dist/esm/src/io/index.js', plot: 'dist/esm/src/plot/index.js' },
  outdir: 'dist/node',
  outExtension: { '.js': '.mjs' },
  platform: 'node',
  format: 'esm',
  bundle: true,
  splitting: true,
  metafile: true,
  packages: 'external',
  external: ['./dist/cjs/*'],
});
// esbuild puts an underscore before the name of a class that refers to itself, and a digit after a name that is taken.
// Its option `keepNames` would mend that, but it also names every closure as it is made, which slows some fits by a fifth.
for (const file of Object.keys(metafile.outputs)) {
  let code = readFileSync(file, 'utf8');
  for (const [, name] of code.matchAll(/^var (\w+) = class _\1\b/gm)) {
    code = code.replace(new RegExp(`\\b_${name}\\b`, 'g'), name);
  }
  for (const [, own, name] of code.matchAll(/^(?:async )?function\*? ((\w+)\d)\((?=[^]*^ {2}\1 as \2\b)/gm)) {
    code += `Object.defineProperty(${own}, 'name', { value: '${name}' });\n`;
  }
  writeFileSync(file, code);
}

// npm sets this when it installs the package, but a link to a clone outlives a rebuild.
for (const file of Object.values(require('../package.json').bin)) chmodSync(file, 0o755);

for (const options of STANDALONE_BUILDS) await bundle(options);
writeNotices(bundledFiles, 'dist/THIRD-PARTY-NOTICES.txt');
