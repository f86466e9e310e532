import { existsSync, globSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('../../../..', import.meta.url));
const proseOf = (page) => readFileSync(join(root, page), 'utf8').replace(/^ *```.*?^ *```$/gms, '');

/** As GitHub makes them from headings. A repeated one gets a number. */
function anchorsOf(page) {
  const anchors = [];
  for (const [, heading] of proseOf(page).matchAll(/^#+ (.*)$/gm)) {
    const name = heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-');
    let anchor = name;
    for (let count = 1; anchors.includes(anchor); count++) anchor = `${name}-${count}`;
    anchors.push(anchor);
  }
  return anchors;
}

function relativeLinksIn(page) {
  const links = proseOf(page).matchAll(/\]\(([^)\s]+)\)|<img src="([^"]+)"/g);
  return [...links].map(([, link, image]) => link ?? image).filter((link) => !/^\w+:/.test(link));
}

function isBroken({ page, link }) {
  const [path, anchor] = link.split('#');
  const target = path ? join(dirname(page), path) : page;
  if (!existsSync(join(root, target))) return true;
  return anchor !== undefined && !anchorsOf(target).includes(anchor);
}

test('every relative link in the manual and the READMEs leads to a file and a heading', () => {
  const pages = globSync(['README.md', 'docs/**/*.md', 'apps/*/README.md'], { cwd: root });
  const links = pages.flatMap((page) => relativeLinksIn(page).map((link) => ({ page, link })));
  expect(links).toContainEqual({ page: 'README.md', link: 'docs/quick-start.md' });
  expect(links.filter(isBroken)).toEqual([]);
});
