// Checks the types of all source, and writes the declarations that lint and the package need.
import { fingerprint, runNode } from './steps.mjs';
import { root, whenChanged } from './workspace.mjs';

process.chdir(root);

const [openApi, apiTypes] = ['docs/reference/openapi.json', 'libs/sdk/src/generated/api.ts'];
await whenChanged('api-types', fingerprint([openApi]), [apiTypes], () => {
  console.error("Generating the SDK's types…");
  const flags = ['--output', apiTypes, '--default-non-nullable=false', '--empty-objects-unknown'];
  return runNode(['node_modules/openapi-typescript/bin/cli.js', openApi, ...flags]);
});

console.error('Checking types…');
await runNode(['node_modules/typescript/bin/tsc', '--build']);
