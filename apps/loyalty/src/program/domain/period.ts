import { DAY_MS, HOUR_MS, MINUTE_MS, SECOND_MS } from '@doorstep/kernel';

/** Milliseconds since 1970. The rules keep times so, because their state is stored as JSON. */
export type Moment = number;

/** Months differ in length, so they are kept apart. */
export interface Period {
  readonly months: number;
  readonly ms: number;
}

const part = (unit: string): string => `(?:(\\d{1,7})${unit})?`;
const DURATION = new RegExp(
  `^P(?!$)${['Y', 'M', 'W', 'D'].map(part).join('')}(?:T(?!$)${['H', 'M', 'S'].map(part).join('')})?$`,
);

/** Reads an ISO 8601 duration in whole numbers. */
export function parsePeriod(text: string): Period | null {
  const match = DURATION.exec(text);
  if (!match) return null;
  const count = (group: number): number => Number(match[group] ?? 0);
  const units = [7 * DAY_MS, DAY_MS, HOUR_MS, MINUTE_MS, SECOND_MS];
  return {
    months: 12 * count(1) + count(2),
    ms: units.reduce((sum, unit, index) => sum + unit * count(index + 3), 0),
  };
}

/** On the UTC calendar. A month after 31 January is the last day of February. */
export function addPeriod(from: Moment, period: Period, direction: 1 | -1 = 1): Moment {
  const date = new Date(from);
  const day = date.getUTCDate();
  date.setUTCMonth(date.getUTCMonth() + direction * period.months);
  if (date.getUTCDate() !== day) date.setUTCDate(0);
  return date.getTime() + direction * period.ms;
}
