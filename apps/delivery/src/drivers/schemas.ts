import { handle, text, timestamp } from '@doorstep/kernel';
import { z } from 'zod';
import type { Driver } from '../generated/client.js';

export const newDriver = z.object({ id: handle, name: text(100) });
export type NewDriver = z.output<typeof newDriver>;

export const driverView = z.object({ id: z.string(), name: z.string(), created_at: timestamp });
export type DriverView = z.output<typeof driverView>;

export function viewDriver({ id, name, createdAt }: Driver): DriverView {
  return { id, name, created_at: createdAt.toISOString() };
}
