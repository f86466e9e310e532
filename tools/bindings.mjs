// Prints the installed optional packages under the root's `dependencies`, which is how native
// bindings come. The image keeps these when it drops every other optional package.
import { existsSync, readFileSync } from 'node:fs';

const { packages } = JSON.parse(readFileSync('package-lock.json', 'utf8'));

/** Where Node would find `name` from the package at `path`. */
function locate(path, name) {
  const own = `${path}${path && '/'}node_modules/${name}`;
  if (packages[own] || path === '') return own;
  return locate(path.slice(0, Math.max(0, path.lastIndexOf('/node_modules/'))), name);
}

const needed = new Set(Object.keys(packages[''].dependencies).map((name) => locate('', name)));
// A set's iterator also visits what is added along the way.
for (const path of needed) {
  const { dependencies, optionalDependencies, peerDependencies, ...entry } = packages[path];
  const peers = Object.keys(peerDependencies ?? {}).filter(
    (name) => !entry.peerDependenciesMeta?.[name]?.optional,
  );
  for (const name of [...Object.keys({ ...dependencies, ...optionalDependencies }), ...peers]) {
    // Those for other platforms are in the lock file too.
    if (existsSync(locate(path, name))) needed.add(locate(path, name));
  }
  if (entry.optional || entry.devOptional) console.log(path);
}
