import { readDocument } from './index.js';

const withName = (name) =>
  [
    '<jDispatchRequest>',
    '  <DocHeader><!-- R & D --><DocID><![CDATA[a & b]]></DocID></DocHeader>',
    '  <DocContent>',
    '    <BranchID>01</BranchID>',
    `    <Customer>${name}</Customer>`,
    '    <Customer><Name>Second &amp; Sons</Name></Customer>',
    '  </DocContent>',
    '</jDispatchRequest>',
  ].join('\r\n');

test.each([
  [withName('<Name>B & R Motors</Name>'), 'line 5, column 23: an ampersand (&) must be written'],
  [withName('<Name>AT&T</Name>').replace('&amp;', 'and'), 'line 5, column 23: an ampersand'],
  [withName('<Name kind="B&R">B</Name>'), 'line 5, column 28: an ampersand'],
  [`\n\n${withName('<Name>B & R</Name>')}`, 'line 7, column 23: an ampersand'],
  [withName('<Name>B&nbsp;R</Name>'), 'line 5, column 27: undefined entity'],
  [withName('<!-- Name'), 'line 5, column 15: a comment is never closed'],
  [withName('<![CDATA[ Name'), 'line 5, column 15: a CDATA section is never closed'],
  [withName('<Name>B\n\n'), 'does not close <Name> at line 5, column 15'],
  [
    withName('').replace(/<\/DocContent>[^]*/, ''),
    'without closing <DocContent> at line 3, column 3',
  ],
])('an XML error names the place of its cause (%#)', (xml, cause) => {
  expect(() => readDocument({ bytes: Buffer.from(xml), contentType: '' })).toThrow(cause);
});
