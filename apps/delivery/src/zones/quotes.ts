import {
  DAY_MS,
  distanceMetres,
  enforce,
  found,
  MINUTE_MS,
  newId,
  parseMoney,
  type Position,
  wallTime,
} from '@doorstep/kernel';
import { WritePath } from '@doorstep/messaging';
import { type Caller, Jobs } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { Locator } from '../addresses/locator.js';
import { Database, type Db } from '../database.js';
import type { Restaurant } from '../generated/client.js';
import { withoutNullIsland } from '../orders/domain/details.js';
import { positionOf } from '../restaurants/domain/restaurant.js';
import type { Times } from './domain/promise.js';
import { chooseZone, pausesAt, type Zone } from './domain/zones.js';
import { holds, MAX_REACH_METRES } from './geometry.js';
import { promiseFrom } from './promises.js';
import { pauseList, type QuoteRequest, type QuoteView, zoneList } from './schemas.js';

const VALID_MS = 10 * MINUTE_MS;
const METRES_A_DEGREE = 111_000;
/** Of the restaurants that can deliver, so many of the nearest are asked for a time. */
const MOST_COMPARED = 5;

interface Offer extends Times {
  readonly restaurant: Restaurant;
  readonly zone: Zone;
}

/** The restaurants with a zone that holds the place, nearest first. */
async function serving(
  db: Db,
  tenantId: string,
  id: string | undefined,
  to: Position,
): Promise<{ restaurant: Restaurant; holding: Zone[] }[]> {
  const degrees = MAX_REACH_METRES / METRES_A_DEGREE;
  const rows = await db.restaurant.findMany({
    where: { tenantId, id, latitude: { gte: to.latitude - degrees, lte: to.latitude + degrees } },
  });
  return rows
    .flatMap((restaurant) => {
      const from = positionOf(restaurant);
      const metres = from ? distanceMetres(from, to) : Infinity;
      if (!from || metres > MAX_REACH_METRES) return [];
      const holding = zoneList.parse(restaurant.zones).filter((zone) => holds(zone, from, to));
      return holding.length > 0 ? { restaurant, holding, metres } : [];
    })
    .sort((a, b) => a.metres - b.metres);
}

/** If nobody can deliver, the nearest restaurant's refusal stands for all. */
async function bestOffer(
  db: Db,
  tenantId: string,
  request: QuoteRequest,
  to: Position,
): Promise<Offer> {
  const [now, requestedAt] = [new Date(), request.requested_at ?? null];
  const at = requestedAt && requestedAt > now ? requestedAt : now;
  const choices = (await serving(db, tenantId, request.location_id ?? undefined, to)).map(
    ({ restaurant, holding }) => ({
      restaurant,
      choice: chooseZone(holding, {
        local: wallTime(at, restaurant.timeZone),
        pauses: pausesAt(pauseList.parse(restaurant.pauses), at),
        value: request.order_value ?? null,
      }),
    }),
  );
  const able = choices.filter(({ choice }) => choice.accepted).slice(0, MOST_COMPARED);
  const offers: Offer[] = [];
  for (const { restaurant, choice } of able.length > 0 ? able : choices) {
    const zone = enforce(choice);
    offers.push({
      restaurant,
      zone,
      ...(await promiseFrom(db, restaurant, { to, requestedAt, now })),
    });
  }
  return found(
    offers.sort((a, b) => a.promisedAt.getTime() - b.promisedAt.getTime())[0],
    'quote.out_of_area',
  );
}

@Injectable()
export class Quotes {
  constructor(
    private readonly db: Database,
    private readonly writes: WritePath<Db>,
    private readonly locator: Locator,
    jobs: Jobs,
  ) {
    jobs.prune('forget-quotes', (limit) =>
      db.quote.deleteMany({ where: { expiresAt: { lt: new Date(Date.now() - DAY_MS) } }, limit }),
    );
  }

  async create(caller: Caller, request: QuoteRequest): Promise<QuoteView> {
    const { tenantId } = caller;
    const id = request.location_id;
    const named = id
      ? found(
          await this.db.restaurant.findFirst({ where: { tenantId, id } }),
          'restaurant.not_found',
          { location_id: id },
        )
      : null;
    const {
      street = null,
      city = null,
      region = null,
      postal_code: postalCode = null,
    } = request.destination;
    const to = found(
      positionOf(withoutNullIsland(request.destination)) ??
        (await this.locator.find(
          tenantId,
          { street, city, region, postalCode },
          positionOf(named),
        )),
      'quote.not_located',
    );
    return this.writes.commit(caller, async ({ db }) => {
      const { restaurant, zone, readyAt, promisedAt } = await bestOffer(db, tenantId, request, to);
      const quote = await db.quote.create({
        data: {
          id: newId(),
          tenantId,
          locationId: restaurant.id,
          ...to,
          fee: parseMoney(zone.fee) ?? 0n,
          requestedAt: request.requested_at,
          readyAt,
          promisedAt,
          expiresAt: new Date(Date.now() + VALID_MS),
        },
      });
      return {
        id: quote.id,
        location_id: restaurant.id,
        zone: zone.name,
        fee: zone.fee,
        minimum_order: zone.minimum_order,
        ready_at: readyAt.toISOString(),
        promised_at: promisedAt.toISOString(),
        expires_at: quote.expiresAt.toISOString(),
      };
    });
  }
}
