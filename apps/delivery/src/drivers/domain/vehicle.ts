export const VEHICLE_TYPES = ['on_foot', 'bicycle', 'scooter', 'motorcycle', 'car', 'van'] as const;

/** Stored and shown as it is. */
export type Vehicle = Readonly<{
  type: (typeof VEHICLE_TYPES)[number];
  /** Along streets, with lights and traffic. Null leaves it to the type, or to the road service. */
  speed_kmh: number | null;
  /** In orders. */
  capacity: number;
}>;

export const USUAL: Readonly<Record<Vehicle['type'], { speedKmh: number; capacity: number }>> = {
  on_foot: { speedKmh: 5, capacity: 2 },
  bicycle: { speedKmh: 15, capacity: 2 },
  scooter: { speedKmh: 22, capacity: 3 },
  motorcycle: { speedKmh: 25, capacity: 3 },
  car: { speedKmh: 25, capacity: 4 },
  van: { speedKmh: 25, capacity: 8 },
};

/** For a driver of whose vehicle nobody has said anything. */
export const USUAL_VEHICLE: Vehicle = {
  type: 'car',
  speed_kmh: null,
  capacity: USUAL.car.capacity,
};
