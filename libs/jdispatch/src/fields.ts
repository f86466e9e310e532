import { parseFields } from '@doorstep/kernel';
import type { z } from 'zod';
import { CODES, Failure } from './failure.js';
import type { Node } from './tree.js';

function isEmpty(node: Node): boolean {
  return node.text.trim() === '' && node.children.every(isEmpty);
}

function named(parent: Node, names: readonly string[]): Node[] {
  const wanted = names.map((name) => name.toLowerCase());
  return parent.children.filter((child) => wanted.includes(child.name) && !isEmpty(child));
}

/** One part of a document. Case does not matter, empty means absent, and a failure says where. */
export class Fields {
  constructor(
    private readonly node: Node,
    readonly where: string,
  ) {}

  called(where: string): Fields {
    return new Fields(this.node, where);
  }

  failure(code: number, field: string, problem: string): Failure {
    return new Failure(code, `${this.where}: ${field} ${problem}.`);
  }

  text(name: string): string | null {
    const nodes = named(this.node, [name]);
    const values = new Set(nodes.map((node) => node.text.trim()));
    if (values.has('')) throw this.failure(CODES.wrongStructure, name, 'must be a plain value');
    if (values.size > 1) throw this.failure(CODES.wrongStructure, name, 'is given more than once');
    return [...values][0] ?? null;
  }

  optional<T>(name: string, schema: z.ZodType<T>): T | null {
    const given = this.text(name);
    if (given === null) return null;
    const parsed = parseFields(schema, given);
    if (!parsed.errors) return parsed.value;
    throw this.failure(CODES.wrongFormat, name, parsed.errors[0]?.message ?? 'is not valid');
  }

  required<T>(name: string, schema: z.ZodType<T>): T {
    const value = this.optional(name, schema);
    if (value === null) throw this.failure(CODES.wrongStructure, name, 'is required');
    return value;
  }

  part(name: string): Fields | null {
    const [node, another] = named(this.node, [name]);
    if (another) throw this.failure(CODES.wrongStructure, name, 'is given more than once');
    if (node?.children.length === 0)
      throw this.failure(CODES.wrongStructure, name, 'must hold fields');
    return node ? new Fields(node, `${this.where}, ${name}`) : null;
  }

  /** Entries under either name, whether the plural is an entry itself or holds them. */
  entries(singular: string, plural: string): Fields[] {
    const unwrap = (node: Node): Node[] => {
      const inner = named(node, [singular, plural]);
      return inner.length > 0 ? inner.flatMap(unwrap) : [node];
    };
    const nodes = named(this.node, [singular, plural]).flatMap(unwrap);
    return nodes.map((node, at) => new Fields(node, `${singular} ${at + 1}`));
  }
}
