export * from './planning/groups.js';
export * from './planning/planner.js';
export * from './planning/schedule.js';
export * from './planning/situation.js';
export type { Sliced } from './routes/shortest-order.js';
export * from './routes/stop-order.js';
export * from './simulation/day.js';
export * from './simulation/nearest-driver.js';
export * from './simulation/play-day.js';
