import { Route } from './route.js';

function responsesOf(options) {
  const descriptor = { value() {} };
  Route({ allow: 'anyone', summary: 'A route', ...options })({}, 'method', descriptor);
  return Reflect.getMetadata('swagger/apiResponse', descriptor.value);
}

test.each([
  ['application/json', 'object'],
  ['application/ld+json', 'object'],
  ['text/event-stream', 'object'],
  ['application/x-ndjson', 'string'],
  ['text/csv', 'string'],
])('an answer in %s is documented with the type %s', (produces, type) => {
  expect(responsesOf({ produces })[200].content).toEqual({ [produces]: { schema: { type } } });
});

test("refusals in a route's own form, and 304, are documented only where they occur", () => {
  const produces = 'application/xml';
  expect(Object.keys(responsesOf({ produces }))).toEqual(['200']);
  const responses = responsesOf({ produces, refusesInKind: true, hasEtag: true });
  expect(responses.default.content).toEqual(responses[200].content);
  expect(Object.keys(responses)).toEqual(['200', '304', 'default']);
});
