// The menu in force for the tills, in front of house's words. These records are state, not facts:
// each replaces the last one with its key, so they stay out of the catalogue of published events.
import { moneyText, timestamp } from '@doorstep/kernel';
import { z } from 'zod';
import { defineEvent } from './event.js';
import { itemDetails } from './menu.js';
import { TOPICS } from './topology.js';

const topic = TOPICS.restaurantMenus;
const chainId = z.guid().describe("The tenant's id");

export const tillItem = z.object({
  menuItemId: z.guid(),
  itemName: z.string(),
  itemDescription: z.string(),
  course: z.string(),
  itemPrice: moneyText,
  allergens: z.array(z.string()),
  dietaryTags: z.array(z.string()),
  modifierGroups: z.array(
    z.object({
      groupName: z.string(),
      minChoices: z.int(),
      maxChoices: z.int(),
      modifiers: z.array(z.object({ modifierName: z.string(), upcharge: moneyText })),
    }),
  ),
  servingHours: itemDetails.shape.hours,
  season: itemDetails.shape.season,
  onlyAtLocations: itemDetails.shape.location_ids,
});
export type TillItem = z.output<typeof tillItem>;

export const restaurantMenusInForce = defineEvent({
  type: 'Restaurant.MenusInForce',
  topic,
  summary: 'Which menu is in force in each time zone, and how many pages it has.',
  payload: z.object({
    chainId,
    currency: z.string(),
    menus: z.array(
      z.object({
        menuId: z.string(),
        releaseId: z.guid().nullable(),
        slot: z.int(),
        pageCount: z.int(),
        timeZones: z.array(z.string()),
      }),
    ),
  }),
  key: (payload) => `${payload.chainId}/menus`,
});

export const restaurantMenuPage = defineEvent({
  type: 'Restaurant.MenuPage',
  topic,
  summary: 'Some of the items of a menu. A later menu writes over the same slots and pages.',
  payload: z.object({
    chainId,
    slot: z.int(),
    page: z.int().describe('From 1'),
    menuId: z.string().nullable().describe('Null for a page that is no longer in use'),
    menuItems: z.array(tillItem),
  }),
  key: (payload) => `${payload.chainId}/page/${payload.slot}/${payload.page}`,
});

export const restaurantLocationTerms = defineEvent({
  type: 'Restaurant.LocationTerms',
  topic,
  summary: "A location's time zone, and all that it does differently from the chain.",
  payload: z.object({
    chainId,
    locationId: z.string(),
    timeZone: z.string(),
    localPrices: z.array(z.object({ menuItemId: z.guid(), itemPrice: moneyText })),
    notServed: z.array(z.guid()),
    eightySixed: z.array(z.object({ menuItemId: z.guid(), until: timestamp })),
  }),
  key: (payload) => `${payload.chainId}/location/${payload.locationId}`,
});
