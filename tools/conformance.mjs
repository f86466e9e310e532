// Holds the libraries against published test vectors.
//   npm run conformance -- FOLDER
// docs/development.md says what the folder holds, and where each file comes from.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { openNote, parseVerifierKey, verifyConsistency, verifyInclusion } from '@doorstep/merkle';
import { canonicalJson } from '@doorstep/receipt';

const folder = process.argv[2];
if (!folder) {
  console.error('Name the folder of vectors: npm run conformance -- FOLDER');
  process.exit(2);
}

const read = (...path) => readFileSync(join(folder, ...path), 'utf8');
const bytes = (base64) => Buffer.from(base64 ?? '', 'base64');
// Some sizes exceed 2^53, so numbers are read from their source text.
const exactly = (_, value, { source }) => (typeof value === 'number' ? BigInt(source) : value);

const proofCases = (file, verify) =>
  read(file)
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line, exactly))
    .map((vector) => [
      vector.file,
      verify(vector, (vector.proof ?? []).map(bytes)) !== vector.wantErr,
    ]);

function noteCases() {
  const { verifier_key: key, note, text } = JSON.parse(read('signed-note.json'));
  const opened = (candidate) => {
    try {
      return openNote(candidate, parseVerifierKey(key));
    } catch {
      return null;
    }
  };
  return [
    ['the example', opened(note) === text],
    ['the example, altered', opened(`x${note}`) === null],
  ];
}

const suites = {
  'RFC 6962 inclusion': proofCases('rfc6962-inclusion.jsonl', (v, proof) =>
    verifyInclusion(
      { index: v.leafIdx, hash: bytes(v.leafHash) },
      { size: v.treeSize, root: bytes(v.root) },
      proof,
    ),
  ),
  'RFC 6962 consistency': proofCases('rfc6962-consistency.jsonl', (v, proof) =>
    verifyConsistency(
      { size: v.size1, root: bytes(v.root1) },
      { size: v.size2, root: bytes(v.root2) },
      proof,
    ),
  ),
  'RFC 8785': readdirSync(join(folder, 'rfc8785/input')).map((name) => [
    name,
    canonicalJson(JSON.parse(read('rfc8785/input', name))) === read('rfc8785/output', name),
  ]),
  'signed notes': noteCases(),
};

for (const [suite, cases] of Object.entries(suites)) {
  const failed = cases.filter(([, passed]) => !passed);
  console.log(`${suite}: ${cases.length - failed.length} of ${cases.length}`);
  for (const [name] of failed) console.log(`  failed: ${name}`);
  if (failed.length > 0 || cases.length === 0) process.exitCode = 1;
}
