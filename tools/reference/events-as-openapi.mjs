/** For a tool that compares OpenAPI: an event sent is like an answer, and one taken like a request. */
export function asOpenApi({ channels, operations, components }) {
  const paths = Object.values(operations).flatMap(({ action, channel }) => {
    const { address, messages } = channels[channel.$ref.split('/').at(-1)];
    return Object.keys(messages).map((type) => {
      const content = { 'application/json': { schema: components.messages[type].payload } };
      const post =
        action === 'send'
          ? { responses: { 200: { description: type, content } } }
          : { requestBody: { content }, responses: { 202: { description: type } } };
      return [`/${address}/${type}`, { post }];
    });
  });
  const info = { title: 'Events', version: '1' };
  return { openapi: '3.1.0', info, paths: Object.fromEntries(paths) };
}
