import js from '@eslint/js';
import jsdoc from 'eslint-plugin-jsdoc';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** Imports point only downward: each layer may use those before it. */
const LAYERS = ['route', 'blas', 'linalg', 'solvers', 'data', 'cluster', 'backend', 'space', 'methods'];
const layerRules = LAYERS.map((layer, i) => ({
  files: [`src/${layer}/**`],
  rules: {
    'no-restricted-imports': [
      'error',
      { patterns: [...LAYERS.slice(i + 1), 'stream', 'estimators', 'io', 'plot'].map((above) => `../**/${above}/*`) },
    ],
  },
}));

export default defineConfig(
  { ignores: ['dist', 'docs/api', 'src/generated', 'output', 'coverage'] },
  js.configs.recommended,
  typescript.configs.strict,
  { languageOptions: { globals: { ...globals.node, ...globals.browser } }, rules: { curly: ['error', 'multi-line'] } },
  {
    files: ['src/**/*.ts', 'estimators/**/*.ts'],
    plugins: { jsdoc },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      'jsdoc/require-jsdoc': [
        'error',
        {
          publicOnly: true,
          require: { FunctionDeclaration: true, ClassDeclaration: true },
          contexts: [
            'TSInterfaceDeclaration',
            'TSTypeAliasDeclaration',
            'ExportNamedDeclaration > VariableDeclaration',
          ],
        },
      ],
    },
  },
  {
    files: ['src/**/*.ts', 'estimators/**/*.ts'],
    ignores: ['src/blas/assembly/**'],
    languageOptions: { parserOptions: { projectService: true } },
    rules: { '@typescript-eslint/no-floating-promises': 'error', '@typescript-eslint/await-thenable': 'error' },
  },
  layerRules,
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  { files: ['**/*.spec.cjs'], languageOptions: { globals: globals.jest } },
);
