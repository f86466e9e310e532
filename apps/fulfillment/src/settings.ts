import { serviceSettings, switchSetting } from '@doorstep/service';
import type { z } from 'zod';

export const settings = serviceSettings.safeExtend({
  WEBHOOKS_ALLOW_PRIVATE: switchSetting
    .default(false)
    .describe('Lets calls to providers reach loopback and private addresses'),
});

export type Settings = z.output<typeof settings>;
