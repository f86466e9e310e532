import { serviceSettings, wholeNumberSetting } from '@doorstep/service';
import type { z } from 'zod';

export const settings = serviceSettings.safeExtend({
  PROOF_CLOCK_SKEW_SECONDS: wholeNumberSetting(1, 3600)
    .default(300)
    .describe("How far a proof's signed time may lie from the server's"),
  OFFLINE_WINDOW_HOURS: wholeNumberSetting(1, 168)
    .default(24)
    .describe(
      'How long an offline nonce can be signed with, and how long after that the proof may come',
    ),
  RECEIPT_CHECK_AFTER_SECONDS: wholeNumberSetting(1, 3600)
    .default(60)
    .describe(
      'How long a proof or key waits before Anchoring is asked about it, and between such checks',
    ),
});

export type Settings = z.output<typeof settings>;
