import { once } from 'node:events';
import { createServer } from 'node:http';
import { connectWitness } from './witness.js';

const contract = `0x${'ab'.repeat(20)}`;
let server, host, answer;
beforeAll(async () => {
  server = createServer((request, response) => answer(response, request));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  host = `127.0.0.1:${server.address().port}`;
});
afterAll(() => server.close().closeAllConnections());

test("a node's password goes in a header, and a throttled call is tried again", async () => {
  const logins = [];
  answer = (response, { headers }) =>
    response
      .writeHead(logins.push(headers.authorization) === 1 ? 429 : 200)
      .end('{"result":"0x89"}');
  expect(await connectWitness(`http://me:p%40ss@${host}`, contract)).toMatchObject({
    chainId: 137,
  });
  expect(logins).toEqual(Array(3).fill(`Basic ${btoa('me:p@ss')}`));
});

test.each([
  [
    (response) => response.writeHead(404).end('<html>'),
    "the node's answer is not JSON-RPC (HTTP 404)",
  ],
  [(response) => response.end('{"error":{"message":"unknown project"}}'), 'unknown project'],
  [(response) => response.end('{"result":null}'), 'the node gave no chain id'],
  [(response) => response.destroy(), 'the node did not answer (UND_ERR_SOCKET)'],
])('an error names its cause, and never the URL (%#)', async (respond, cause) => {
  answer = respond;
  await expect(connectWitness(`http://${host}/secret-key`, contract)).rejects.toMatchObject({
    message: `The chain could not be read: ${cause}.`,
  });
});

test('a wrong URL or address is refused', async () => {
  await expect(connectWitness(`ws://${host}`, contract)).rejects.toThrow('must begin with http');
  await expect(connectWitness(`http://${host}`, '0x12')).rejects.toThrow('40 hex digits');
});
