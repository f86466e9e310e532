import { messageOf } from '@doorstep/kernel';

export type CheckName =
  | 'format'
  | 'driver_signature'
  | 'signed_facts'
  | 'customer_signature'
  | 'evidence'
  | 'checkpoint_signature'
  | 'log_inclusion'
  | 'key_registration'
  | 'chain';

export interface Check {
  readonly name: CheckName;
  readonly status: 'passed' | 'failed' | 'skipped';
  readonly detail: string;
}

export function attempt(name: CheckName, check: () => string): Check {
  try {
    return { name, status: 'passed', detail: check() };
  } catch (error) {
    return { name, status: 'failed', detail: messageOf(error) };
  }
}

export function skipped(name: CheckName, detail: string): Check {
  return { name, status: 'skipped', detail };
}
