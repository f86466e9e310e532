// A bare server: it answers every request with the bytes of one file.
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { LOOPBACK } from '@doorstep/local';

const body = readFileSync(process.env.BODY_FILE ?? '');
const headers = { 'content-type': 'application/json', 'content-length': body.length };

createServer((_, response) => response.writeHead(200, headers).end(body)).listen(
  Number(process.env.PORT),
  LOOPBACK,
);
