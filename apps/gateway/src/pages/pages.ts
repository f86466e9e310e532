import { randomBytes } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { SETTINGS } from '@doorstep/service';
import fastifyStatic from '@fastify/static';
import { Inject, Injectable } from '@nestjs/common';
import type { FastifyInstance, FastifyReply } from 'fastify';
import type { Settings } from '../settings.js';

const SITE = new URL('../../../web/dist/site/', import.meta.url);
const LOOSE_FILES = ['icon.svg', 'driver.webmanifest', 'driver-sw.js'];
/** The verifier page asks a node that its user names: a hosted one, or one on their own machine. */
const CHAIN_NODES = ' https: http://localhost:* http://127.0.0.1:*';

const asAttribute = (text = ''): string =>
  text.replace(/[&"<>]/g, (sign) => `&#${sign.charCodeAt(0)};`);

/** Serves what apps/web built. */
@Injectable()
export class Pages {
  constructor(@Inject(SETTINGS) private readonly settings: Settings) {}

  addRoutes(server: FastifyInstance): void {
    // Like the probes, these need no key and are not counted: one page asks for a dozen files.
    const config = { allow: 'probe' } as const;
    void server.register(async (site) => {
      await site.register(fastifyStatic, {
        root: fileURLToPath(SITE),
        serve: false,
        preCompressed: true,
      });
      site.get<{ Params: { name: string } }>(
        '/assets/:name(^[\\w-][\\w.-]*$)',
        { config },
        (request, reply) =>
          reply
            .header('vary', 'accept-encoding')
            .sendFile(`assets/${request.params.name}`, { maxAge: '1y', immutable: true }),
      );
      for (const name of LOOSE_FILES)
        site.get(`/${name}`, { config }, (_, reply) => reply.sendFile(name));
      for (const page of ['driver', 'console', 'verify']) {
        site.get(`/${page}`, { config }, (_, reply) => this.render(page, reply));
      }
    });
  }

  async render(page: string, reply: FastifyReply): Promise<string> {
    const { MAP_TILE_URL: tiles, MAP_CREDIT: credit } = this.settings;
    const nonce = randomBytes(16).toString('base64');
    const tileHost = tiles ? ` ${new URL(tiles.replace('{s}', '*')).origin}` : '';
    const policy = [
      "default-src 'none'",
      ...['script', 'manifest', 'worker'].map((kind) => `${kind}-src 'self'`),
      `connect-src 'self'${page === 'verify' ? CHAIN_NODES : ''}`,
      `style-src 'self' 'nonce-${nonce}'`,
      `img-src 'self' blob: data:${tileHost}`,
      ...['base-uri', 'form-action', 'frame-ancestors'].map((kind) => `${kind} 'none'`),
    ];
    const values: Record<string, string> = {
      NONCE: nonce,
      MAP_TILES: asAttribute(tiles),
      MAP_CREDIT: asAttribute(credit),
    };
    const html = await readFile(new URL(`${page}.html`, SITE), 'utf8');
    void reply.headers({
      'content-type': 'text/html; charset=utf-8',
      'content-security-policy': policy.join('; '),
      'referrer-policy': 'no-referrer',
      'cache-control': 'no-store',
    });
    return html.replace(
      /__(NONCE|MAP_TILES|MAP_CREDIT)__/g,
      (_, name: string) => values[name] ?? '',
    );
  }
}
