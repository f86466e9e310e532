export * from './cells.js';
export { InvalidFile, type RowProblem } from './problems.js';
export * from './number-cells.js';
export * from './options.js';
export * from './read-table.js';
export * from './report.js';
export { repeatsIn, type Row, Table } from './table.js';
export * from './write-csv.js';
