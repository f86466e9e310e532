import {
  type Icon as AnyIcon,
  IconArrowsSplit,
  IconChartBar,
  IconChefHat,
  IconGift,
  IconHistory,
  IconInbox,
  IconKey,
  IconLayoutKanban,
  IconMailOff,
  IconMapPin,
  IconMessage,
  IconPackage,
  IconPolygon,
  IconRoute,
  IconScale,
  IconSettings,
  IconShieldCheck,
  IconSteeringWheel,
  IconToolsKitchen2,
  IconTruck,
  IconVersions,
  IconWebhook,
} from '@tabler/icons-react';
import { type ComponentType, lazy } from 'react';
import type { SectionProps } from './section-props.js';

export interface Section {
  readonly path: string;
  readonly label: string;
  readonly Icon: AnyIcon;
  readonly View: ComponentType<SectionProps>;
}

function section(
  path: string,
  label: string,
  Icon: AnyIcon,
  load: () => Promise<{ default: ComponentType<SectionProps> }>,
): Section {
  return { path, label, Icon, View: lazy(load) };
}

export const GROUPS: Readonly<Record<string, readonly Section[]>> = {
  Deliveries: [
    section('board', 'Board', IconLayoutKanban, () => import('./deliveries/board.js')),
    section('dispatch', 'Dispatch', IconArrowsSplit, () => import('./dispatch/dispatch.js')),
    section('orders', 'Orders', IconPackage, () => import('./deliveries/orders.js')),
    section('runs', 'Runs', IconRoute, () => import('./deliveries/runs.js')),
    section('messages', 'Messages', IconMessage, () => import('./deliveries/messages.js')),
    section('drivers', 'Drivers', IconSteeringWheel, () => import('./deliveries/drivers.js')),
    section('times', 'Delivery times', IconChartBar, () => import('./deliveries/times.js')),
  ],
  Evidence: [
    section('proofs', 'Proofs', IconShieldCheck, () => import('./evidence/proofs.js')),
    section('disputes', 'Disputes', IconScale, () => import('./evidence/disputes.js')),
    section('audit', 'Audit trail', IconHistory, () => import('./evidence/audit.js')),
  ],
  Restaurants: [
    section('kitchen', 'Kitchen', IconToolsKitchen2, () => import('./dispatch/kitchen.js')),
    section('zones', 'Zones', IconPolygon, () => import('./zones/zones.js')),
    section('menu', 'Menu', IconChefHat, () => import('./restaurants/menu.js')),
    section('releases', 'Releases', IconVersions, () => import('./restaurants/releases.js')),
    section('locations', 'Locations', IconMapPin, () => import('./restaurants/locations.js')),
    section('loyalty', 'Loyalty', IconGift, () => import('./restaurants/loyalty.js')),
  ],
  Partners: [
    section('providers', 'Providers', IconTruck, () => import('./partners/providers.js')),
    section('queue', 'Queue', IconInbox, () => import('./partners/queue.js')),
    section('webhooks', 'Webhooks', IconWebhook, () => import('./partners/webhooks.js')),
  ],
  System: [
    section('keys', 'Keys', IconKey, () => import('./system/keys.js')),
    section('settings', 'Settings', IconSettings, () => import('./system/settings.js')),
    section('parked', 'Dead letters', IconMailOff, () => import('./system/dead-letters.js')),
  ],
};
