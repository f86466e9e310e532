// The parser says where it gave up, which for something left open is far beyond the cause.

export interface OpenTag {
  readonly name: string;
  /** An index into the source, within the tag. */
  readonly at: number;
}

const SECTIONS: Readonly<Record<string, { end: string; what: string }>> = {
  '<!--': { end: '-->', what: 'a comment' },
  '<![CDATA[': { end: ']]>', what: 'a CDATA section' },
  '<?': { end: '?>', what: 'a processing instruction' },
};

/** Where in the source something went wrong, and what. It quotes names of elements only. */
export function causeOf(
  source: string,
  stop: { message: string; at: number },
  tags: { closed: OpenTag | undefined; open: OpenTag | undefined },
): string {
  const { at, what } = leftOpen(source, stop.at) ?? {
    at: stop.at - 1,
    what: stop.message.replace(/^\d+:\d+: /, '').slice(0, 120),
  };
  const opening = ({ name, at: within }: OpenTag): string =>
    `<${name.slice(0, 60)}> at ${placeOf(source, source.lastIndexOf('<', within - 1))}`;
  if (tags.closed && what.startsWith('unexpected close tag')) {
    return `${placeOf(source, at)}: this end tag does not close ${opening(tags.closed)}.`;
  }
  if (tags.open && what.startsWith('unclosed tag')) {
    return `${placeOf(source, at)}: the document ends without closing ${opening(tags.open)}.`;
  }
  return `${placeOf(source, at)}: ${what}`;
}

/** The first reference or section before `end` that swallows what follows it. */
function leftOpen(source: string, end: number): { at: number; what: string } | undefined {
  const start = /<!--|<!\[CDATA\[|<\?|&(?!#?\w{1,32};)/g;
  for (let found; (found = start.exec(source)) && found.index < end;) {
    const section = SECTIONS[found[0]];
    if (!section) return { at: found.index, what: 'an ampersand (&) must be written as &amp;.' };
    const close = source.indexOf(section.end, start.lastIndex);
    if (close < 0) return { at: found.index, what: `${section.what} is never closed.` };
    start.lastIndex = close;
  }
  return undefined;
}

function placeOf(source: string, at: number): string {
  const lines = source.slice(0, Math.max(at, 0)).split(/\r\n?|\n/);
  return `line ${lines.length}, column ${(lines.at(-1)?.length ?? 0) + 1}`;
}
