import { type Alert, ALERTS, type Forecast, type OpenOrder, type Snapshot } from './snapshot.js';

/** An order that has no driver in sight is no alarm while its food is further off than this. */
const ALARM_SECONDS = 20 * 60;
/** Finding it one takes about this long. */
const FINDING_SECONDS = 5 * 60;
/** An ETA that moves by less is not written. */
const STEADY_SECONDS = 20;

export interface Outlook {
  readonly eta: number | null;
  readonly note: string | null;
  readonly readyAt: number;
  /** When it would reach the door if a driver stood at the counter. */
  readonly soonest: number;
}

export interface ForecastChange extends Forecast {
  readonly id: string;
  readonly version: number;
  /** The alerts that have not had their event. */
  readonly news: readonly Alert[];
}

export function forecastOf(
  order: OpenOrder,
  outlook: Outlook,
  { now, policy }: Pick<Snapshot, 'now' | 'policy'>,
): Forecast {
  const { status, promisedAt, arrivedAt } = order;
  const isPlanned = policy.mode !== 'manual' && status === 'pending';
  // Any other order was only loaded because it is in its driver's way.
  if (!order.from && promisedAt === null && !isPlanned)
    return { eta: null, note: null, alerts: [] };

  const eta = status === 'in_transit' && arrivedAt !== null ? arrivedAt : outlook.eta;
  const isStranded = eta === null && outlook.readyAt <= now + ALARM_SECONDS;
  const expected = eta ?? outlook.soonest + (isStranded ? FINDING_SECONDS : 0);
  const misses = promisedAt !== null && expected > promisedAt;
  const isLate = promisedAt !== null && now > promisedAt;
  const holds: Record<Alert, boolean> = {
    at_risk: misses && !isLate,
    late: isLate,
    needs_driver: isPlanned && (misses || isStranded),
  };
  return {
    eta,
    note: isPlanned ? outlook.note : null,
    alerts: ALERTS.filter((alert) => holds[alert]),
  };
}

/** Null if what is stored is good enough. */
export function changeOf(order: OpenOrder, forecast: Forecast): ForecastChange | null {
  const [was, is] = [order.eta, forecast.eta];
  const isSameTime =
    was === null || is === null ? was === is : Math.abs(was - is) <= STEADY_SECONDS;
  const news = forecast.alerts.filter((alert) => !order.raised.includes(alert));
  const isSame =
    isSameTime && order.note === forecast.note && order.alerts.join() === forecast.alerts.join();
  return isSame && news.length === 0
    ? null
    : { id: order.id, version: order.version, ...forecast, news };
}
