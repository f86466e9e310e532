import { text, timestamp } from '@doorstep/kernel';
import { loyaltyProgram } from '@doorstep/messages';
import { z } from 'zod';
import { addPeriod, parsePeriod } from './domain/period.js';
import { DEFAULT_TERMS, FACTOR_DECIMALS, MAX_POINTS, type Terms } from './domain/program.js';

const DECIMAL = new RegExp(`^\\d{1,5}(\\.\\d{1,${FACTOR_DECIMALS}})?$`);

/** A decimal as text or as a number, kept as text in its shortest form. */
function factor(max: number): z.ZodType<string> {
  const expected = `must be above 0 and at most ${max}, with at most ${FACTOR_DECIMALS} decimals`;
  return z
    .union([z.string(), z.number()], { error: expected })
    .refine(
      (value) => DECIMAL.test(String(value)) && Number(value) > 0 && Number(value) <= max,
      expected,
    )
    .transform((value) => String(Number(value)));
}

const TEN_YEARS = addPeriod(0, { months: 120, ms: 0 });

const duration = z
  .string()
  .refine((written) => {
    const period = parsePeriod(written);
    const length = period ? addPeriod(0, period) : 0;
    return length > 0 && length <= TEN_YEARS + 86_400_000;
  }, 'must be an ISO 8601 duration from one second to ten years, such as P30D or P12M')
  .meta({ format: 'duration' });

const tier = z.strictObject({
  name: text(50),
  min_lifetime_points: z.int().min(0).max(MAX_POINTS),
  multiplier: factor(100),
});

const allDiffer = (values: readonly unknown[]): boolean => new Set(values).size === values.length;

/** Strict, because a misspelt `location_ids` would turn the programme on everywhere. */
export const programRequest = z
  .strictObject({
    enabled: z.boolean().default(DEFAULT_TERMS.enabled),
    points_per_unit: factor(10_000).prefault(DEFAULT_TERMS.points_per_unit),
    include_tips: z.boolean().default(DEFAULT_TERMS.include_tips),
    location_ids: z.array(text(128)).max(10_000).nullable().default(DEFAULT_TERMS.location_ids),
    expire_after: duration.nullable().default(DEFAULT_TERMS.expire_after),
    claim_window: duration.default(DEFAULT_TERMS.claim_window),
    tiers: z
      .array(tier)
      .max(20)
      .refine((all) => allDiffer(all.map(({ name }) => name)), 'must differ in name')
      .refine(
        (all) => allDiffer(all.map((each) => each.min_lifetime_points)),
        'must differ in min_lifetime_points',
      )
      .default([]),
    version: z.int().optional().describe('Ignored, so that what was read can be sent back'),
    effective_at: z.string().nullish().describe('Ignored: a change takes effect at once'),
  })
  .transform((sent): Terms => ({
    enabled: sent.enabled,
    points_per_unit: sent.points_per_unit,
    include_tips: sent.include_tips,
    location_ids: sent.location_ids && [...new Set(sent.location_ids)],
    expire_after: sent.expire_after,
    claim_window: sent.claim_window,
    tiers: sent.tiers.toSorted((a, b) => a.min_lifetime_points - b.min_lifetime_points),
  }));

export const programView = loyaltyProgram.extend({ effective_at: timestamp.nullable() });
export type ProgramView = z.output<typeof programView>;
