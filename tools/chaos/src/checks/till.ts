import { type Envelope, restaurantMenuPage, restaurantMenusInForce } from '@doorstep/messages';
import type { z } from 'zod';

/** A menu as someone saw it. */
export interface SeenMenu {
  readonly releaseId: string | null;
  readonly descriptions: readonly string[];
}

/** Follows the steps for tills in docs/menus.md, and gives the menus that were whole after each record. */
export function wholeMenusOf(records: readonly Envelope[]): SeenMenu[] {
  const pages = new Map<string, z.output<typeof restaurantMenuPage.payload>>();
  let menus: z.output<typeof restaurantMenusInForce.payload>['menus'] = [];

  return records.flatMap(({ event_type, payload }) => {
    if (event_type === restaurantMenusInForce.type) {
      menus = restaurantMenusInForce.payload.parse(payload).menus;
    } else if (event_type === restaurantMenuPage.type) {
      const page = restaurantMenuPage.payload.parse(payload);
      pages.set(`${page.slot}/${page.page}`, page);
    }
    return menus.flatMap(({ menuId, releaseId, slot, pageCount }) => {
      const own = Array.from({ length: pageCount }, (_, at) => pages.get(`${slot}/${at + 1}`));
      if (!own.every((page) => page?.menuId === menuId)) return [];
      const items = own.flatMap((page) => page?.menuItems ?? []);
      return { releaseId, descriptions: items.map((item) => item.itemDescription) };
    });
  });
}
