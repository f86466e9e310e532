import { httpUrlSetting, serviceSettings, wholeNumberSetting } from '@doorstep/service';
import type { z } from 'zod';

export const settings = serviceSettings.safeExtend({
  PUBLIC_URL: httpUrlSetting
    .default('http://127.0.0.1:3000')
    .describe('Where customers reach the gateway. Tracking links start with it.'),
  LINK_GRACE_HOURS: wholeNumberSetting(0, 8760)
    .default(24)
    .describe('How long a tracking link still works after its delivery has ended'),
  OSRM_TABLE_URL: httpUrlSetting
    .optional()
    .describe(
      'An OSRM table service, such as http://osrm:5000/table/v1/driving, to order runs and plan trips by road',
    ),
  GEOCODER_URL: httpUrlSetting
    .optional()
    .describe(
      'A Photon or Nominatim search, such as http://photon:2322/api or http://nominatim:8080/search, to locate addresses',
    ),
  GEOCODER_EVERY_MS: wholeNumberSetting(0, 60_000)
    .default(1100)
    .describe(
      'The least time between two requests to it, over all replicas. Lower it only for a server of your own.',
    ),
  PLAN_EVERY_MS: wholeNumberSetting(10, 30_000)
    .default(2000)
    .describe(
      'The pause between one round of planning, forecasts or address look-ups and the next',
    ),
});

export type Settings = z.output<typeof settings>;
