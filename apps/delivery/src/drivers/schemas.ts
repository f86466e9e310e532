import { clearable, handle, text, timestamp, typedPhone } from '@doorstep/kernel';
import { z } from 'zod';
import type { Driver } from '../generated/client.js';
import { USUAL, type Vehicle, VEHICLE_TYPES } from './domain/vehicle.js';

const type = z.enum(VEHICLE_TYPES);

const newVehicle = z
  .object({
    type: type.default('car'),
    speed_kmh: z
      .number()
      .min(1)
      .max(130)
      .nullish()
      .describe('On average, along streets. By its type unless given.'),
    capacity: z.int().min(1).max(20).nullish().describe('In orders. By its type unless given.'),
  })
  .transform(({ type: kind, speed_kmh = null, capacity }): Vehicle => ({
    type: kind,
    speed_kmh,
    capacity: capacity ?? USUAL[kind].capacity,
  }));

export const vehicle: z.ZodType<Vehicle> = z.object({
  type,
  speed_kmh: z.number().nullable(),
  capacity: z.int(),
});

const details = z.object({
  name: text(100),
  phone: clearable(typedPhone),
  vehicle: newVehicle.nullish(),
});

export const newDriver = z.object({ id: handle, ...details.shape });
export type NewDriver = z.output<typeof newDriver>;

export const driverChanges = details.partial();
export type DriverChanges = z.output<typeof driverChanges>;

export const driverView = z.object({
  id: z.string(),
  name: z.string(),
  phone: z.string().nullable(),
  phone_dialable: z.string().nullable().describe('For a `tel:` link'),
  vehicle: vehicle.nullable().describe('Without one, the planner assumes a car'),
  created_at: timestamp,
});
export type DriverView = z.output<typeof driverView>;

export function viewDriver(driver: Driver): DriverView {
  return {
    id: driver.id,
    name: driver.name,
    phone: driver.phone,
    phone_dialable: driver.phoneDialable,
    vehicle: vehicle.nullable().parse(driver.vehicle),
    created_at: driver.createdAt.toISOString(),
  };
}
