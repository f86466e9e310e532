import { z } from 'zod';
import type { GeocoderMatch } from './domain/matches.js';

export const geocoderMatch: z.ZodType<GeocoderMatch> = z.object({
  label: z.string().nullable().describe('© OpenStreetMap contributors'),
  latitude: z.number().nullable(),
  longitude: z.number().nullable(),
  doubt: z.string().nullable(),
});
