import { systemOrigin } from '@doorstep/messaging';
import {
  type Caller,
  located,
  person,
  type Person,
  PersonalDataStore,
  platformPrincipal,
  type Scope,
} from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import { Services } from '../routing/services.js';
import { sizeOf, union } from './domain/people.js';

const progress = z.object({ count: z.int() });

interface Findings {
  readonly found: Person;
  /** What the tenant must keep, whoever asks. */
  readonly held: Person;
  /** Their order ids that more than one customer has. */
  readonly shared: string[];
  readonly busy: boolean;
}

function callerFor(tenantId: string): Caller {
  return {
    ...platformPrincipal('anonymous'),
    ...systemOrigin('privacy', tenantId),
    role: 'operator',
  };
}

/** Asks every service about personal data. It goes by HTTP, so no topic learns who asked. */
@Injectable()
export class PersonalDataClient {
  constructor(
    private readonly own: PersonalDataStore,
    private readonly services: Services,
  ) {}

  /** An email leads to a member's id, that to a recipient, and those to their orders. */
  async locate(tenantId: string, given: Person): Promise<Findings> {
    for (let known = given; ;) {
      const answers = located
        .array()
        .parse(Object.values(await this.askAll(tenantId, 'locate', known)));
      const found = person.parse(union(known, ...answers.map((answer) => answer.found)));
      if (sizeOf(found) === sizeOf(known)) {
        const held = answers.map(
          ({ held, held_order_ids: ids }) => held ?? { order_ids: ids, named_order_ids: ids },
        );
        return {
          found,
          held: person.parse(union(...held)),
          shared: answers.flatMap((answer) => answer.shared_order_ids),
          busy: answers.some((answer) => answer.busy),
        };
      }
      known = found;
    }
  }

  /**
   * Like `locate`, for one person: an order id that several customers have does not name them.
   * Null if nothing else does.
   */
  async locateOne(tenantId: string, given: Person): Promise<Omit<Findings, 'held'> | null> {
    let findings = await this.locate(tenantId, given);
    const { named_order_ids: named } = given;
    if (findings.shared.some((id) => named.includes(id))) {
      const order_ids = given.order_ids.filter((id) => !named.includes(id));
      const rest = { ...given, order_ids, named_order_ids: [], shared_order_ids: [] };
      if (sizeOf(rest) === 0) return null;
      findings = await this.locate(tenantId, rest);
    }
    return { ...findings, found: { ...findings.found, shared_order_ids: findings.shared } };
  }

  export(tenantId: string, known: Person): Promise<Record<string, unknown>> {
    return this.askAll(tenantId, 'export', known);
  }

  async forget(tenantId: string, scope: Scope): Promise<number> {
    let total = 0;
    for (let count = 1; count > 0; total += count) {
      const answers = progress
        .array()
        .parse(Object.values(await this.askAll(tenantId, 'forget', scope)));
      count = answers.reduce(
        (sum, answer) => sum + answer.count,
        await this.own.forget(tenantId, scope),
      );
    }
    return total;
  }

  private async askAll(
    tenantId: string,
    task: string,
    question: object,
  ): Promise<Record<string, unknown>> {
    const asking = this.services.deployed.map(async (service) => {
      const answer = await this.services.read(
        service,
        callerFor(tenantId),
        `/internal/privacy/${task}`,
        question,
      );
      return [service, answer] as const;
    });
    return Object.fromEntries(await Promise.all(asking));
  }
}
