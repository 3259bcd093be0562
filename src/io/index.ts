export type { SparseMatrix, Table } from '../data/table.js';
export { filterRows } from './filter-rows.js';
export { readMatrixMarket, type CsrMatrix, type MatrixMarketOptions } from './read-matrix-market.js';
export { parseTable, readTable, readTableChunks } from './read-table.js';
export type { TableChunkOptions, TableOptions } from './table-options.js';
