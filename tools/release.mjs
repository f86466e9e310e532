// Lays the built workspace out in release/, where it runs without npm's workspace links.
import { cpSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { shippedWorkspaces } from './shipped.mjs';
// The package ships the SDK's types.
import './typecheck.mjs';
import { root } from './workspace.mjs';

const SOURCE =
  /^(\..*|src|test|node_modules|(compile|vite\.config)\.mjs|package\.json|tsconfig.*|README\.md)$/;

const release = join(root, 'release');
rmSync(release, { recursive: true, force: true });

// A package's exports may not point into a node_modules folder, so the SDK has a door of its own.
mkdirSync(release);
for (const file of ['sdk.js', 'sdk.d.ts']) {
  writeFileSync(join(release, file), "export * from '@doorstep/sdk';\n");
}

for (const { folder, manifest } of shippedWorkspaces()) {
  const { name, version, type, exports } = manifest;
  const target = join(release, folder.startsWith('apps') ? folder : `node_modules/${name}`);
  for (const path of readdirSync(join(root, folder)).filter((each) => !SOURCE.test(each))) {
    cpSync(join(root, folder, path), join(target, path), {
      recursive: true,
      filter: (file) => !/\.(map|tsbuildinfo|types)$/.test(file),
    });
  }
  writeFileSync(join(target, 'package.json'), JSON.stringify({ name, version, type, exports }));
}
