/** @jest-config-loader-options {"transpileOnly": true} */
import type { Config } from 'jest';

const compilerOptions = { module: 'CommonJS', allowJs: true, declaration: false };

const config: Config = {
  testMatch: ['<rootDir>/__tests__/**/*.test.ts'],
  modulePathIgnorePatterns: ['<rootDir>/dist/'],
  moduleNameMapper: {
    // This one-file build spares compiling d3's thirty packages.
    '^d3$': '<rootDir>/node_modules/d3/dist/d3.js',
    '^\\./h5wasm\\.mjs$': './h5wasm.mts',
    '^h5wasm$': '<rootDir>/node_modules/h5wasm/dist/esm/hdf5_hl.js',
    '^(\\.{1,2}/.*)\\.js$': ['$1.js', '$1'],
  },
  transform: {
    '/h5wasm(/|\\.mts$)': '<rootDir>/__tests__/support/h5wasm-transform.cjs',
    '\\.[jt]s$': ['ts-jest', { tsconfig: { ...compilerOptions, isolatedModules: true, target: 'ES2022' } }],
  },
  // Only the packages that ship as ES modules alone need compiling.
  transformIgnorePatterns: [
    '/node_modules/(?!(@observablehq/plot|h5wasm|arquero|@uwdata/flechette|ml-kmeans|ml-distance-euclidean|ml-nearest-vector|ml-random|ml-spectra-processing|ml-array-.*|is-any-array|ml-xsadd)/)',
  ],
  testEnvironment: '<rootDir>/__tests__/support/environment.cjs',
  // The default leaves a core idle, which of two is half.
  maxWorkers: '100%',
  testTimeout: 120_000,
};

export default config;
