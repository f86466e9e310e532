/** Breaches of the contract. Each fails the certification check of its name. */
export const FAULTS = [
  'signatures',
  'idempotency',
  'retries',
  'out_of_order',
  'cancellation',
  'consent',
] as const;
export type Fault = (typeof FAULTS)[number];

/** What can befall a provider that keeps the contract. None of them touches certification. */
export const MISHAPS = [
  'reject',
  'silent',
  'stall',
  'fail_late',
  'repeat',
  'decline',
  'fail_capture',
] as const;
export type Mishap = (typeof MISHAPS)[number];

/** The sets can be changed while the provider runs. */
export interface SimulatedFailures {
  readonly faults: Set<Fault>;
  readonly mishaps: Set<Mishap>;
}
