// Reads an order's details out of any event of online ordering, and says what was wrong with them.
import { formatMoney, money, parseInstant } from '@doorstep/kernel';
import {
  type fulfillmentSelected,
  MOST_TEXT,
  type onlineOrderSubmitted,
  type PayloadOf,
  type UnreadField,
} from '@doorstep/messages';
import type { Attention, Item } from '../orders/domain/delivery-order.js';
import { type Amendment, withoutNullIsland } from '../orders/domain/details.js';

type Payload = PayloadOf<typeof onlineOrderSubmitted> &
  Pick<PayloadOf<typeof fulfillmentSelected>, 'requestedTime'>;

/** By the last part of its path in an event, a field's name in the API. */
const FIELD_NAMES: Readonly<Record<string, string>> = {
  locationId: 'location_id',
  customerId: 'customer.id',
  customerName: 'customer.name',
  customerPhone: 'customer.phone',
  customerEmail: 'customer.email',
  requestedTime: 'requested_at',
  readyTime: 'ready_at',
  promisedTime: 'promised_at',
  deliveryAddress: 'destination.street',
  streetAddress: 'destination.street',
  deliveryCity: 'destination.city',
  deliveryState: 'destination.region',
  deliveryZipCode: 'destination.postal_code',
  deliveryInstructions: 'destination.instructions',
  ifNoAnswer: 'if_no_answer',
  latitude: 'destination.latitude',
  longitude: 'destination.longitude',
  orderCartItems: 'items',
};

/** What the API would refuse, and a label or a phone's screen may not hold. */
const USUAL_LENGTHS = [
  ['customerName', 'customer.name', 100],
  ['street', 'destination.street', 200],
  ['city', 'destination.city', 100],
  ['instructions', 'destination.instructions', 500],
] as const;

function toAttention({ field: path, problem, sent }: UnreadField): Attention {
  const field = FIELD_NAMES[path.split('.').at(-1) ?? ''] ?? path;
  return sent === null
    ? { code: 'text_cut', field, detail: `${path} was cut to ${MOST_TEXT} characters.` }
    : {
        code: 'field_unreadable',
        field,
        detail: `${path} ${problem}, and was left out. It was: ${sent}`,
      };
}

function toItem(
  sent: NonNullable<NonNullable<Payload['orderCartItems']>[number]>,
  hasQuantity: boolean,
): Item {
  const price = hasQuantity ? sent.cartItemPrice : null;
  return {
    name: sent.cartItemName ?? sent.cartMenuItemId ?? 'Unnamed item',
    quantity: sent.cartItemQuantity ?? 1,
    price: price == null ? null : formatMoney(money.parse(price)),
    notes: sent.cartItemNotes ?? null,
  };
}

/** A line whose quantity could not be read gets no price, so that no wrong total follows. */
function itemsOf({ orderCartItems: cart, unreadFields = [] }: Payload): Item[] | undefined {
  if (cart === undefined) return undefined;
  const isRead = (path: string): boolean =>
    !unreadFields.some(({ field }) => field === `orderCartItems.${path}`);
  return (cart ?? []).flatMap((line, at) =>
    line || !isRead(`${at}`) ? toItem(line ?? {}, isRead(`${at}.cartItemQuantity`)) : [],
  );
}

function positionOf(address: Payload['deliveryAddress']): Amendment {
  const { latitude, longitude } = address ?? {};
  if (latitude === null && longitude === null) return { latitude, longitude };
  if (latitude == null || longitude == null) return {};
  return withoutNullIsland({
    latitude: Number(latitude.toFixed(6)),
    longitude: Number(longitude.toFixed(6)),
  });
}

/** A time that was never set comes as year 1 from .NET and Go, and as 1970 from others. */
function timeIn(sent: string | null | undefined): Date | null {
  const time = parseInstant(sent ?? '');
  return time && time.getUTCFullYear() > 1970 ? time : null;
}

/** Null clears a detail, but not one that says whose order it is or where it goes. */
export function detailsIn(payload: Payload): Amendment {
  const { deliveryAddress: address, requestedTime, unreadFields = [] } = payload;
  const details: Amendment = {
    readyAt: timeIn(payload.readyTime) ?? undefined,
    promisedAt: timeIn(payload.promisedTime) ?? undefined,
    locationId: payload.locationId ?? undefined,
    customerId: payload.customerId ?? undefined,
    customerName: payload.customerName,
    customerPhone: payload.customerPhone,
    customerEmail: payload.customerEmail && payload.customerEmail.trim(),
    requestedAt: requestedTime == null ? requestedTime : timeIn(requestedTime),
    street: address?.streetAddress ?? undefined,
    city: address?.deliveryCity ?? undefined,
    region: address?.deliveryState,
    postalCode: address?.deliveryZipCode,
    instructions: address?.deliveryInstructions,
    ifNoAnswer: address?.ifNoAnswer,
    ...positionOf(address),
    items: itemsOf(payload),
  };
  const long = USUAL_LENGTHS.filter(
    ([name, , most]) => Array.from(details[name] ?? '').length > most,
  ).map(([, field, most]) => ({
    code: 'text_long',
    field,
    detail: `${field} is over ${most} characters. Read all of it.`,
  }));
  return { ...details, problems: [...long, ...unreadFields.map(toAttention)] };
}
