// The parts of an Office Open XML workbook (ECMA-376 part 1, section 18) that a table needs.
import { posix } from 'node:path';
import { SAVE_AS } from '../decode.js';
import type { Sheet } from '../grid.js';
import { InvalidFile, quoted } from '../problems.js';
import { Archive } from './archive.js';
import { builtInFormat } from './formats.js';
import { RichText, type ValueContext } from './values.js';
import { readWorksheet } from './worksheet.js';

interface Relationship {
  readonly id: string;
  readonly type: string;
  readonly path: string;
}

/** The sheet with that name, or else every sheet that is not hidden. */
export async function readXlsx(
  bytes: Buffer,
  maxRows: number,
  wanted: string | undefined,
): Promise<Sheet[]> {
  const archive = await Archive.open(bytes);
  const path = await findWorkbook(archive);
  const listed: { name: string; id: string; hidden: boolean }[] = [];
  let from1904 = false;
  await archive.visit(path, {
    open(element, { name = '', id = '', state = 'visible', date1904 }) {
      if (element === 'sheet') listed.push({ name, id, hidden: state !== 'visible' });
      if (element === 'workbookPr') from1904 ||= date1904 === '1' || date1904 === 'true';
    },
  });
  const chosen = listed.filter(({ name, hidden }) =>
    wanted === undefined ? !hidden : name.trim().toLowerCase() === wanted.trim().toLowerCase(),
  );
  if (wanted !== undefined && chosen.length === 0) {
    const names = listed.slice(0, 20).map(({ name }) => quoted(name));
    throw new InvalidFile(`it has no sheet ${quoted(wanted)}, only ${names.join(', ')}`);
  }

  const related = await relationshipsOf(archive, path);
  const partOf = (type: string): string | undefined =>
    related.find((part) => part.type === type && archive.has(part.path))?.path;
  const context: ValueContext = {
    from1904,
    strings: await readStrings(archive, partOf('sharedStrings')),
    formats: await readFormats(archive, partOf('styles')),
  };
  const sheets: Sheet[] = [];
  for (const part of related.filter(({ type }) => type === 'worksheet')) {
    const name = chosen.find(({ id }) => id === part.id)?.name;
    if (name === undefined) continue;
    sheets.push({ name, rows: await readWorksheet(archive, part.path, context, maxRows) });
  }
  return sheets;
}

async function findWorkbook(archive: Archive): Promise<string> {
  const related = archive.has('_rels/.rels') ? await relationshipsOf(archive, '') : [];
  const path = related.find(({ type }) => type === 'officeDocument')?.path ?? 'xl/workbook.xml';
  if (/workbook[^/]*\.xml$/i.test(path) && archive.has(path)) return path;
  const known = [
    ['content.xml', 'an OpenDocument file (.ods)'],
    ['xl/workbook.bin', 'a binary workbook (.xlsb)'],
    ['word/document.xml', 'a Word document'],
    ['index/document.iwa', 'a Numbers document'],
  ] as const;
  const what = known.find(([part]) => archive.has(part))?.[1] ?? 'a zip archive';
  throw new InvalidFile(`it is ${what}; ${SAVE_AS}`);
}

async function relationshipsOf(archive: Archive, path: string): Promise<Relationship[]> {
  const folder = posix.dirname(path);
  const related: Relationship[] = [];
  await archive.visit(posix.join(folder, '_rels', `${posix.basename(path)}.rels`), {
    open(element, { Id = '', Type = '', Target = '' }) {
      if (element !== 'Relationship') return;
      const target = posix.resolve('/', folder, Target).slice(1);
      if (related.length < 2000) related.push({ id: Id, type: posix.basename(Type), path: target });
    },
  });
  return related;
}

async function readStrings(archive: Archive, path: string | undefined): Promise<string[]> {
  const strings: string[] = [];
  if (path === undefined) return strings;
  const rich = new RichText();
  await archive.visit(path, {
    open: (element) => rich.open(element),
    text: (text) => rich.text(text),
    close(element) {
      rich.close(element);
      if (element === 'si') strings.push(rich.take());
    },
  });
  return strings;
}

/** The number format of each cell style. */
async function readFormats(archive: Archive, path: string | undefined): Promise<string[]> {
  const formats: string[] = [];
  if (path === undefined) return formats;
  const custom = new Map<string | undefined, string>();
  let inCellStyles = false;
  await archive.visit(path, {
    open(element, { numFmtId, formatCode = '' }) {
      if (element === 'numFmt') custom.set(numFmtId, formatCode.slice(0, 255));
      if (element === 'cellXfs') inCellStyles = true;
      if (element === 'xf' && inCellStyles) {
        formats.push(custom.get(numFmtId) ?? builtInFormat(Number(numFmtId)));
      }
    },
    close(element) {
      if (element === 'cellXfs') inCellStyles = false;
    },
  });
  return formats;
}
