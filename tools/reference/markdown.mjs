export const GENERATED = '<!-- Written by `npm run generate`. -->';

/** Prettier lines the columns up afterwards. */
export function table(header, rows) {
  const line = (cells) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
  return [header, header.map(() => '---'), ...rows].map(line).join('\n');
}

export const code = (text) => `\`${text}\``;
