// The whole system on one page: the services behind the gateway, and the topics between them.

/** Each service behind the gateway, with the first path segments under /api/v1 that it owns. */
export const SERVICES = {
  delivery: [
    'drivers',
    'delivery-orders',
    'tracking',
    'runs',
    'messages',
    'signatures',
    'figures',
    'address-book',
    'restaurants',
    'delivery-zones',
    'delivery-quotes',
    'shifts',
    'trips',
    'dispatch-policy',
  ],
  proximity: [
    'dp',
    'sessions',
    'deliveries',
    'proof-policy',
    'customer-keys',
    'evidence',
    'proof-flags',
    'disputes',
  ],
  anchoring: ['log', 'audit'],
  loyalty: ['loyalty'],
  'menu-management': ['menu', 'locations'],
  fulfillment: [
    'recipients',
    'providers',
    'provider-health',
    'fulfillment-requests',
    'fulfillment-legs',
    'fulfillment-exceptions',
  ],
} as const satisfies Record<string, readonly string[]>;

export type InnerService = keyof typeof SERVICES;
export type ServiceName = InnerService | 'gateway';

export const INNER_SERVICES = Object.keys(SERVICES) as readonly InnerService[];

/** The gateway's setting that says where a service is, such as `DELIVERY_URL`. */
export function urlSettingOf(service: InnerService): string {
  return `${service.toUpperCase().replaceAll('-', '_')}_URL`;
}

export interface Topic {
  readonly name: string;
  /** A compacted topic keeps the latest record of each key. */
  readonly retention: { readonly days: number } | 'compacted' | 'forever';
}

const week = { days: 7 };

export const TOPICS = {
  gateway: { name: 'gateway.events', retention: week },
  // Private: the gateway keeps each tenant's settings here, for services that act without a caller.
  tenantSettings: { name: 'tenant-settings.private', retention: 'compacted' },
  delivery: { name: 'delivery.events', retention: week },
  deliveryLocations: { name: 'delivery.locations', retention: { days: 1 } },
  // Private: any context writes sealed messages for customers here, and only the gateway reads.
  notifications: { name: 'notifications.private', retention: week },
  proximity: { name: 'proximity.events', retention: week },
  anchoring: { name: 'anchoring.events', retention: week },
  journal: { name: 'anchoring.journal', retention: 'forever' },
  // Private: Proximity asks here what became of its records, and Anchoring answers.
  receiptChecks: { name: 'receipt-checks.private', retention: { days: 1 } },
  loyalty: { name: 'loyalty.events', retention: week },
  menuManagement: { name: 'menu-management.events', retention: week },
  restaurantMenus: { name: 'restaurant.menus', retention: 'compacted' },
  fulfillment: { name: 'fulfillment.events', retention: week },
  // Private: Fulfillment writes sealed jobs for the chain's own drivers, and only Delivery reads.
  fleet: { name: 'fleet.private', retention: week },
  // The chain's own systems write these, directly or through the gateway.
  onlineOrdering: { name: 'online-ordering.events', retention: week },
  frontOfHouse: { name: 'front-of-house.events', retention: week },
} as const satisfies Record<string, Topic>;

/**
 * Where each context says what it changed. All of this is audited, and offered to webhooks. It
 * leaves out GPS points and Anchoring's own events, or the log would never be idle.
 */
export const CHANGE_TOPICS: readonly Topic[] = Object.values(TOPICS).filter(
  ({ name }) =>
    name !== TOPICS.anchoring.name &&
    ['gateway', ...INNER_SERVICES].some((service) => name === `${service}.events`),
);
