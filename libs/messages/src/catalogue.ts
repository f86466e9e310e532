import * as anchoring from './anchoring.js';
import * as delivery from './delivery.js';
import * as followUps from './delivery-follow-ups.js';
import * as dispatch from './dispatch.js';
import type { EventDefinition } from './event.js';
import * as fulfillment from './fulfillment.js';
import * as gateway from './gateway.js';
import * as loyalty from './loyalty.js';
import * as menu from './menu.js';
import * as planning from './planning.js';
import * as proximity from './proximity.js';
import * as restaurantMenus from './restaurant-menus.js';

const publishers: readonly object[] = [
  gateway,
  delivery,
  dispatch,
  planning,
  followUps,
  proximity,
  anchoring,
  loyalty,
  menu,
  fulfillment,
  restaurantMenus,
];

function isEvent(value: unknown): value is EventDefinition {
  return typeof value === 'object' && value !== null && 'topic' in value && 'of' in value;
}

/** Every event that Doorstep publishes. */
export const PUBLISHED_EVENTS: readonly EventDefinition[] = publishers
  .flatMap((publisher): unknown[] => Object.values(publisher))
  .filter(isEvent);
