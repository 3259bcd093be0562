/** @jest-config-loader-options {"transpileOnly": true} */
import type { Config } from 'jest';

/** The packages that ship as ES modules alone. */
const ES_PACKAGES = '(@observablehq/plot|arquero|h5wasm|ml-kmeans)';

const config: Config = {
  testMatch: ['<rootDir>/__tests__/**/*.test.ts'],
  modulePathIgnorePatterns: ['<rootDir>/dist/'],
  resolver: '<rootDir>/__tests__/support/resolver.cjs',
  moduleNameMapper: {
    // This one-file build spares compiling d3's thirty packages.
    '^d3$': '<rootDir>/node_modules/d3/dist/d3.js',
    '^h5wasm$': '<rootDir>/node_modules/h5wasm/dist/esm/hdf5_hl.js',
  },
  transform: {
    [`/node_modules/${ES_PACKAGES}/|\\.mts$`]: '<rootDir>/__tests__/support/bundle-transform.cjs',
    '\\.ts$': [
      'ts-jest',
      { tsconfig: { module: 'CommonJS', declaration: false, isolatedModules: true, target: 'ES2022' } },
    ],
  },
  transformIgnorePatterns: [`/node_modules/(?!${ES_PACKAGES}/)`],
  testEnvironment: '<rootDir>/__tests__/support/environment.cjs',
  // The default leaves a core idle, which of two is half.
  maxWorkers: '100%',
  testTimeout: 120_000,
};

export default config;
