import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { defineConfig } from 'vite';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const PAGES = ['driver', 'track', 'console', 'verify'];

/** Writes the driver's service worker, with every file that the page could ever ask for. */
const serviceWorker = {
  name: 'driver-service-worker',
  enforce: 'post',
  generateBundle(_, bundle) {
    const chunks = new Set(
      Object.values(bundle).filter((each) => each.isEntry && each.name === 'driver'),
    );
    for (const chunk of chunks) {
      for (const name of [...chunk.imports, ...chunk.dynamicImports])
        if (bundle[name]) chunks.add(bundle[name]);
    }
    const files = [...chunks].flatMap((chunk) => [
      chunk.fileName,
      ...chunk.viteMetadata.importedCss,
    ]);
    const paths = JSON.stringify([...new Set(files)].map((name) => `/${name}`));
    const source = readFileSync(here('src/driver/service-worker.js'), 'utf8');
    this.emitFile({
      type: 'asset',
      fileName: 'driver-sw.js',
      source: source.replace('[/* assets */]', paths),
    });
  },
};

const gzipped = {
  name: 'gzipped-assets',
  async writeBundle({ dir }, bundle) {
    for (const name of Object.keys(bundle).filter((each) => /^assets\/.*\.(js|css)$/.test(each))) {
      await this.fs.writeFile(`${dir}/${name}.gz`, gzipSync(readFileSync(`${dir}/${name}`)));
    }
  },
};

export default defineConfig({
  root: here('src'),
  // The gateway puts a fresh value in its place for each answer.
  html: { cspNonce: '__NONCE__' },
  plugins: [serviceWorker, gzipped],
  build: {
    outDir: here('dist/site'),
    emptyOutDir: true,
    reportCompressedSize: false,
    chunkSizeWarningLimit: 1000,
    rolldownOptions: {
      input: Object.fromEntries(PAGES.map((page) => [page, here(`src/${page}.html`)])),
    },
  },
});
