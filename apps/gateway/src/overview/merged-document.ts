import { MINUTE_MS } from '@doorstep/kernel';
import type { InnerService } from '@doorstep/messages';
import { ApiDocument, type Caller } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import type { OpenAPIObject } from '@nestjs/swagger';
import { Services } from '../routing/services.js';

/** One OpenAPI document, made of the part that each service writes about itself. */
@Injectable()
export class MergedDocument {
  private readonly parts = new Map<InnerService, { part: OpenAPIObject; fetchedAt: number }>();

  constructor(
    private readonly own: ApiDocument,
    private readonly services: Services,
  ) {}

  async read(caller: Caller): Promise<OpenAPIObject> {
    const inner = this.services.deployed.map((service) => this.partOf(service, caller));
    const own = this.own.get();
    const parts = [own, ...(await Promise.all(inner))];
    const paths: OpenAPIObject['paths'] = {};
    for (const [path, item] of parts.flatMap((part) => Object.entries(part.paths))) {
      paths[path] = { ...paths[path], ...item };
    }
    const schemas = parts.flatMap((part) => Object.entries(part.components?.schemas ?? {}));
    return {
      ...own,
      // Dead letters are of little interest to a newcomer, so they go last.
      paths: Object.fromEntries(Object.entries(paths).sort(([a], [b]) => rank(a) - rank(b))),
      components: { ...own.components, schemas: Object.fromEntries(schemas) },
    };
  }

  /** A service that is away keeps its last part: half a document would mislead a generator. */
  private async partOf(service: InnerService, caller: Caller): Promise<OpenAPIObject> {
    const kept = this.parts.get(service);
    if (kept && Date.now() - kept.fetchedAt < MINUTE_MS) return kept.part;
    try {
      const part = (await this.services.read(
        service,
        caller,
        '/internal/openapi',
      )) as OpenAPIObject;
      this.parts.set(service, { part, fetchedAt: Date.now() });
      return part;
    } catch (error) {
      if (kept) return kept.part;
      throw error;
    }
  }
}

function rank(path: string): number {
  return path.startsWith('/api/v1/services/') ? 2 : path.startsWith('/api/') ? 0 : 1;
}
