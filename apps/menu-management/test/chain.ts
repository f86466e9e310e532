import { newId } from '@doorstep/kernel';
import { ok } from '@doorstep/testing';
import { Clock } from '../src/calendar.js';

export const pricing = (base_price, cost_to_make = '1.00') => ({ base_price, cost_to_make });

/** Stops a replica's clock at a time, or has it follow a function. */
export function setClock(service, time) {
  service.running.app.get(Clock).now = () => new Date(typeof time === 'function' ? time() : time);
}

/** What an operator does, through a client that is signed in as one. */
export function operating(api) {
  const draft = async (entries, terms = {}) => {
    const body = { name: 'Release', effective_date: '2020-01-01', ...terms };
    const release = await ok(api.post('/menu/releases', body));
    const items = entries.map(([item, action = 'add']) => ({ item_id: item.id, action }));
    if (items.length > 0) await ok(api.post(`/menu/releases/${release.id}/items/batch`, { items }));
    return release;
  };
  const command = (release, name) =>
    api.post(`/menu/releases/${release.id}/${name}`, { reason: 'A mistake' });
  const finalized = async (entries, terms?) => ok(command(await draft(entries, terms), 'finalize'));
  const menu = (location = 'north', at?) =>
    ok(api.get(`/locations/${location}/menu${at ? `?at=${at}` : ''}`));
  return {
    api,
    draft,
    command,
    finalized,
    menu,
    published: async (entries, terms?) => ok(command(await finalized(entries, terms), 'publish')),
    location: (id, time_zone = 'UTC') => ok(api.post('/locations', { id, name: id, time_zone })),
    item: (name, price = '10.00', more = {}) =>
      ok(api.post('/menu/items', { name, category: 'entree', pricing: pricing(price), ...more })),
    reprice: (item, price, effective_date = '2020-01-01') =>
      ok(api.post(`/menu/items/${item.id}/price`, { pricing: pricing(price), effective_date })),
    /** The menu as `name price` lines. */
    lines: async (location?, at?) =>
      (await menu(location, at)).items.map(({ name, price }) => `${name} ${price}`),
    importItems: (file, query = '') =>
      api.post(`/menu/items/import${query}`, file, { 'content-type': 'text/csv' }),
  };
}

/** A new tenant with the location `north`. */
export async function newChain(service, timeZone = 'UTC') {
  const who = { tenantId: newId(), timeZone };
  const chain = { ...operating(service.as('operator', who)), who };
  await chain.location('north', timeZone);
  const events = async (topic?) =>
    (await service.published(topic)).filter((event) => event.tenant_id === who.tenantId);
  return { ...chain, events };
}

export const csv = (header, count, line) =>
  [header, ...Array.from({ length: count }, (_, at) => line(at))].join('\n');

/** The rule that docs/menus.md gives a till. Undefined until it has a whole menu. */
export function tillMenu(records, zone) {
  const latest = new Map(records.map(({ key, payload }) => [key, payload]));
  const inForce = [...latest.values()].find((payload) => payload.menus);
  const menu = inForce?.menus.find(({ timeZones }) => timeZones.includes(zone));
  if (!menu) return undefined;
  const pages = Array.from({ length: menu.pageCount }, (_, at) =>
    latest.get(`${inForce.chainId}/page/${menu.slot}/${at + 1}`),
  );
  if (pages.some((page) => page?.menuId !== menu.menuId)) return undefined;
  return { releaseId: menu.releaseId, items: pages.flatMap((page) => page.menuItems) };
}
