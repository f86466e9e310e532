// Costs and recipes are the kitchen's secrets, so no event here carries them.
import { moneyText, timestamp, WEEKDAYS } from '@doorstep/kernel';
import { z } from 'zod';
import { defineEvent } from './event.js';
import { TOPICS } from './topology.js';

const topic = TOPICS.menuManagement;

/** In the order in which a menu lists them. */
export const menuCategory = z.enum([
  'appetizer',
  'entree',
  'side',
  'dessert',
  'beverage',
  'special',
]);
export const weekday = z.enum(WEEKDAYS);
export const releaseAction = z.enum(['add', 'update', 'remove', 'price_change']);
export const releaseRollout = z.enum(['simultaneous', 'local_date']);

/** What a guest may know of an item, apart from its price. */
export const itemDetails = z.object({
  name: z.string(),
  description: z.string(),
  category: menuCategory,
  allergens: z.array(z.string()),
  dietary_tags: z.array(z.string()),
  modifier_groups: z.array(
    z.object({
      name: z.string(),
      min: z.int(),
      max: z.int(),
      options: z.array(z.object({ name: z.string(), price: moneyText })),
    }),
  ),
  hours: z
    .array(z.object({ days: z.array(weekday).optional(), from: z.string(), to: z.string() }))
    .describe("On the location's own clock. None means all day."),
  season: z.object({ from: z.string(), to: z.string() }).nullable(),
  location_ids: z.array(z.string()).nullable().describe('Null means every location'),
});
export type ItemDetails = z.output<typeof itemDetails>;

const item = z.object({ item_id: z.guid() });
const byItem = (payload: { item_id: string }): string => payload.item_id;

export const menuItemCreated = defineEvent({
  type: 'menu.item_created',
  topic,
  summary: 'An item was added to the catalogue. It is on no menu until a release adds it.',
  payload: item.extend({ ...itemDetails.shape, price: moneyText }),
  key: byItem,
});

export const menuItemUpdated = defineEvent({
  type: 'menu.item_updated',
  topic,
  summary: "An item's details or recipe changed in the catalogue.",
  payload: item.extend({ changes: itemDetails.partial(), recipe_changed: z.boolean() }),
  key: byItem,
});

export const menuItemPriceSet = defineEvent({
  type: 'menu.item_price_set',
  topic,
  summary: 'An item has a price from a date, for releases to take up.',
  payload: item.extend({ price: moneyText, effective_date: z.iso.date() }),
  key: byItem,
});

export const menuItemRetired = defineEvent({
  type: 'menu.item_retired',
  topic,
  summary: 'An item was retired. No release can add it again.',
  payload: item.extend({ reason: z.string() }),
  key: byItem,
});

const release = z.object({ release_id: z.guid() });
const byRelease = (payload: { release_id: string }): string => payload.release_id;
const terms = z.object({
  name: z.string(),
  description: z.string(),
  effective_date: z.iso.date(),
  rollout: releaseRollout,
});
const entries = z.array(item.extend({ action: releaseAction }));

export const menuReleaseCreated = defineEvent({
  type: 'menu.release_created',
  topic,
  summary: 'A draft release was started.',
  payload: release.extend({ ...terms.shape, items: entries }),
  key: byRelease,
});

export const menuReleaseUpdated = defineEvent({
  type: 'menu.release_updated',
  topic,
  summary: "A draft's name, description, date or rollout changed.",
  payload: release.extend({ changes: terms.partial() }),
  key: byRelease,
});

export const menuReleaseItemsAdded = defineEvent({
  type: 'menu.release_items_added',
  topic,
  summary: 'Items were put in a draft, each with what is to happen to it.',
  payload: release.extend({ items: entries }),
  key: byRelease,
});

export const menuReleaseItemWithdrawn = defineEvent({
  type: 'menu.release_item_withdrawn',
  topic,
  summary: 'An item was taken out of a draft.',
  payload: release.extend(item.shape),
  key: byRelease,
});

export const menuReleaseDiscarded = defineEvent({
  type: 'menu.release_discarded',
  topic,
  summary: 'A release that was never published was deleted.',
  payload: release,
  key: byRelease,
});

export const menuReleaseFinalized = defineEvent({
  type: 'menu.release_finalized',
  topic,
  summary: 'A release was frozen for review.',
  payload: release.extend({ items: entries }),
  key: byRelease,
});

export const menuReleasePublished = defineEvent({
  type: 'menu.release_published',
  topic,
  summary: 'A release was published. It takes effect on its date, or at once if that has begun.',
  payload: release.extend({
    ...terms.shape,
    items: entries,
    effective_at: timestamp.nullable().describe('Null when each location has its own midnight'),
  }),
  key: byRelease,
});

export const menuReleaseRolledBack = defineEvent({
  type: 'menu.release_rolled_back',
  topic,
  summary: 'A release was taken back at every location.',
  payload: release.extend({ reason: z.string() }),
  key: byRelease,
});

export const menuAllergensAdded = defineEvent({
  type: 'menu.allergens_added',
  topic,
  summary: 'An item of a published release now also lists allergens that it is known to have.',
  payload: item.extend({ ...release.shape, allergens: z.array(z.string()) }),
  key: byItem,
});

export const menuChanged = defineEvent({
  type: 'menu.changed',
  topic,
  summary: 'Another menu came into force at the locations in these time zones.',
  payload: z.object({
    tenant_id: z.guid(),
    release_id: z.guid().nullable(),
    time_zones: z.array(z.string()),
  }),
  key: (payload) => payload.tenant_id,
});

const location = z.object({ location_id: z.string() });
const byLocation = (payload: { location_id: string }): string => payload.location_id;
const place = z.object({ name: z.string(), time_zone: z.string() });

export const locationAddress = z.object({
  street: z.string(),
  city: z.string(),
  region: z.string().nullable(),
  postal_code: z.string().nullable(),
  instructions: z.string().nullable().describe('For the driver who collects'),
  latitude: z.number().nullable(),
  longitude: z.number().nullable(),
});
export type LocationAddress = z.output<typeof locationAddress>;

export const locationContact = z.object({
  phone: z.string().nullable().describe('As it was typed'),
  phone_dialable: z.string().nullable().describe('For a `tel:` link'),
  address: locationAddress.nullable(),
});

export const locationCreated = defineEvent({
  type: 'location.created',
  topic,
  summary: 'A restaurant was added.',
  payload: location.extend({ ...place.shape, ...locationContact.partial().shape }),
  key: byLocation,
});

export const locationUpdated = defineEvent({
  type: 'location.updated',
  topic,
  summary:
    'A restaurant changed. Beside `changes` is the whole of its new state, except from 0.1.0.',
  payload: location.extend({
    changes: place.partial().describe('The name and time zone, if they were sent'),
    ...place.partial().shape,
    ...locationContact.partial().shape,
  }),
  key: byLocation,
});

export const menuOverrideSet = defineEvent({
  type: 'menu.override_set',
  topic,
  summary: 'A location has its own price for an item, or leaves it off its menu.',
  payload: location.extend({ ...item.shape, price: moneyText.nullable(), excluded: z.boolean() }),
  key: byLocation,
});

export const menuOverrideCleared = defineEvent({
  type: 'menu.override_cleared',
  topic,
  summary: 'A location follows the chain again for an item.',
  payload: location.extend(item.shape),
  key: byLocation,
});

export const menuItemSoldOut = defineEvent({
  type: 'menu.item_sold_out',
  topic,
  summary: 'An item is sold out at a location until the time given.',
  payload: location.extend({ ...item.shape, until: timestamp }),
  key: byLocation,
});

export const menuItemRestocked = defineEvent({
  type: 'menu.item_restocked',
  topic,
  summary: 'A sold-out item is back before its time.',
  payload: location.extend(item.shape),
  key: byLocation,
});

export const menuReleaseAcknowledged = defineEvent({
  type: 'menu.release_acknowledged',
  topic,
  summary: 'A location said which release its tills have loaded.',
  payload: location.extend({ release_id: z.guid().nullable() }),
  key: byLocation,
});
