export const FORMS = ['xml', 'json'] as const;
export type Form = (typeof FORMS)[number];

export const MEDIA_TYPES = { xml: 'application/xml', json: 'application/json' } as const;

interface Members {
  readonly [name: string]: string | number | Members;
}

export interface Written {
  readonly body: string;
  readonly contentType: string;
}

/** XML 1.0, section 2.2: no escape can stand for these. */
const NOT_XML = /[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;
const ESCAPES: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '\r': '&#13;',
};

function asXml(value: Members[string]): string {
  if (typeof value !== 'object') {
    return String(value)
      .replace(NOT_XML, '\ufffd')
      .replace(/[&<>\r]/g, (sign) => ESCAPES[sign] ?? sign);
  }
  return Object.entries(value)
    .map(([name, member]) => `<${name}>${asXml(member)}</${name}>`)
    .join('');
}

export function writeResponse(form: Form, DocHeader: Members, DocContent: Members): Written {
  const document = { jDispatchResponse: { DocHeader, DocContent } };
  return {
    contentType: `${MEDIA_TYPES[form]}; charset=utf-8`,
    body:
      form === 'json'
        ? JSON.stringify(document)
        : `<?xml version="1.0" encoding="utf-8"?>\n${asXml(document)}`,
  };
}
