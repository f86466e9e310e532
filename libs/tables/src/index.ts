export * from './cells.js';
export { InvalidFile, type RowProblem } from './problems.js';
export * from './options.js';
export * from './read-table.js';
export * from './write-csv.js';
export * from './report.js';
