const EARTH_RADIUS_METRES = 6_371_009;

export interface Position {
  readonly latitude: number;
  readonly longitude: number;
}

/** Along a great circle, by the haversine formula. */
export function distanceMetres(a: Position, b: Position): number {
  const radians = (degrees: number): number => (degrees * Math.PI) / 180;
  const haversine = (degrees: number): number => Math.sin(radians(degrees) / 2) ** 2;
  const narrowing = Math.cos(radians(a.latitude)) * Math.cos(radians(b.latitude));
  const sum = haversine(b.latitude - a.latitude) + narrowing * haversine(b.longitude - a.longitude);
  return 2 * EARTH_RADIUS_METRES * Math.asin(Math.min(1, Math.sqrt(sum)));
}

/** About 11 metres, in open sea. */
const NULL_ISLAND_DEGREES = 0.0001;

/** Whether it is 0,0, which receivers and geocoders report when they have no position. */
export function isNullIsland({ latitude, longitude }: Position): boolean {
  return Math.abs(latitude) <= NULL_ISLAND_DEGREES && Math.abs(longitude) <= NULL_ISLAND_DEGREES;
}
