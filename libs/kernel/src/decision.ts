import type { FieldError } from './fields.js';

/** What a refusal tells the caller beside its code. The values fill in its message. */
export type Facts = Readonly<Record<string, string | number | boolean | null>>;

export interface Refusal<Code extends string = string> {
  readonly code: Code;
  readonly facts: Facts;
}

/** The outcome of a rule. A refusal is a value; only faults throw. */
export type Decision<T, Code extends string = string> =
  | { readonly accepted: true; readonly value: T }
  | { readonly accepted: false; readonly refusal: Refusal<Code> };

export function accept<T>(value: T): Decision<T, never> {
  return { accepted: true, value };
}

export function refuse<Code extends string>(code: Code, facts: Facts = {}): Decision<never, Code> {
  return { accepted: false, refusal: { code, facts } };
}

/** Carries a refusal out of a use case, rolling back its transaction on the way. */
export class Refused extends Error implements Refusal {
  override readonly name = 'Refused';

  constructor(
    readonly code: string,
    readonly facts: Facts = {},
    /** The fields or cells at fault, where they differ from one refusal to the next. */
    readonly fields: readonly FieldError[] = [],
  ) {
    super(Object.keys(facts).length > 0 ? `${code} ${JSON.stringify(facts)}` : code);
  }
}

/** Where a use case takes a rule's word: returns what was accepted, or throws the refusal. */
export function enforce<T>(decision: Decision<T>): T {
  if (decision.accepted) return decision.value;
  throw new Refused(decision.refusal.code, decision.refusal.facts);
}

/** Refuses with `code` when a look-up found nothing. */
export function found<T>(value: T | null | undefined, code: string, facts?: Facts): T {
  if (value === null || value === undefined) throw new Refused(code, facts);
  return value;
}
