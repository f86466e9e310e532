// Compiles the registry with the solc package, and writes its interface and bytecode as a module.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import solc from 'solc';

const sourceOf = (path) =>
  readFileSync(
    new URL(path.startsWith('@') ? import.meta.resolve(path) : `solidity/${path}`, import.meta.url),
    'utf8',
  );

const input = {
  language: 'Solidity',
  sources: { 'AnchorRegistry.sol': { content: sourceOf('AnchorRegistry.sol') } },
  settings: {
    optimizer: { enabled: true, runs: 100_000 },
    viaIR: true,
    // Before PUSH0, so that the same bytecode runs on chains that trail Ethereum.
    evmVersion: 'paris',
    outputSelection: { 'AnchorRegistry.sol': { AnchorRegistry: ['abi', 'evm.bytecode.object'] } },
  },
};
const output = JSON.parse(
  solc.compile(JSON.stringify(input), { import: (path) => ({ contents: sourceOf(path) }) }),
);

const problems = output.errors ?? [];
for (const problem of problems) console.error(problem.formattedMessage);
if (problems.some((problem) => problem.severity === 'error')) process.exit(1);

const { abi, evm } = output.contracts['AnchorRegistry.sol'].AnchorRegistry;
mkdirSync(new URL('src/generated', import.meta.url), { recursive: true });
writeFileSync(
  new URL('src/generated/artifact.ts', import.meta.url),
  `export const abi = ${JSON.stringify(abi)} as const;\n` +
    `export const bytecode: string = '0x${evm.bytecode.object}';\n`,
);
