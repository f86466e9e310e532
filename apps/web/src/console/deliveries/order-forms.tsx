import type { DoorstepClient, Input, Schemas } from '@doorstep/sdk';
import { Checkbox, NativeSelect, SimpleGrid, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Pin } from '../../shared/leaflet-map.js';
import { IF_NO_ANSWER } from '../../shared/no-answer.js';
import { RestaurantSelect } from '../dispatch/restaurants.js';
import { ActionDialog } from '../parts/action-dialog.js';
import { allChoices } from '../parts/all-choices.js';
import { TimeInput } from '../parts/fields.js';
import type { FormValues } from '../parts/form-values.js';
import { addressOf } from '../parts/formatting.js';
import { Copyable } from '../parts/layout.js';
import { DriverSelect } from './driver-select.js';
import { contentsOf, ItemFields } from './item-fields.js';

export type Order = Schemas['DeliveryOrder'];

export const OPEN_STATUSES = ['pending', 'assigned', 'in_transit'] as const;

const NO_ANSWER_CHOICES = allChoices<NonNullable<Order['if_no_answer']>>()([
  'leave_at_door',
  'call_then_return',
  'return',
]);

export function isOpen(order: Order): boolean {
  return OPEN_STATUSES.some((status) => status === order.status);
}

export function doorPin({ order_id, customer, destination }: Order): Pin[] {
  const { latitude, longitude } = destination;
  if (latitude === null || longitude === null) return [];
  return [{ kind: 'door', latitude, longitude, label: customer.name ?? order_id }];
}

export function driverPin(
  { last_position }: Pick<Order, 'last_position'>,
  name: string | null,
): Pin[] {
  return last_position && name ? [{ ...last_position, kind: 'driver', label: name }] : [];
}

export function Assign({ order, look }: { order: Order; look?: 'main' }): ReactNode {
  const label = order.driver_id ? 'Reassign' : 'Assign';
  return (
    <ActionDialog
      label={label}
      title={`${label} ${order.order_id}`}
      look={look}
      run={(api, form) =>
        api.call('POST /delivery-orders/{id}/assign', {
          path: { id: order.id },
          body: { driver_id: form.text('driver') },
        })
      }
    >
      <DriverSelect locationId={order.location_id} />
    </ActionDialog>
  );
}

function customerOf(form: FormValues): { name: string; phone: string } {
  return { name: form.text('name'), phone: form.text('phone') };
}

/** An emptied field is sent as null, since the API leaves alone what is not sent. */
function streetAddressOf(form: FormValues): {
  street: string;
  city: string;
  instructions: string | null;
} {
  return {
    street: form.text('street'),
    city: form.text('city'),
    instructions: form.optional('instructions') ?? null,
  };
}

function positionOf(form: FormValues): Pick<Order['destination'], 'latitude' | 'longitude'> {
  return {
    latitude: form.optionalNumber('latitude') ?? null,
    longitude: form.optionalNumber('longitude') ?? null,
  };
}

function atDoorOf(form: FormValues): Pick<Order, 'requires_proof' | 'if_no_answer'> {
  const [if_no_answer = null] = form.choices('if_no_answer', NO_ANSWER_CHOICES);
  return { requires_proof: form.isOn('requires_proof'), if_no_answer };
}

function termsOf(form: FormValues): Pick<Order, 'location_id' | 'ready_at' | 'promised_at'> {
  return {
    location_id: form.optional('location_id') ?? null,
    ready_at: form.instant('ready_at'),
    promised_at: form.instant('promised_at'),
  };
}

function Details({ order }: { order?: Order }): ReactNode {
  const { customer, destination } = order ?? {};
  return (
    <>
      <SimpleGrid cols={{ base: 1, xs: 2 }}>
        <TextInput name="name" label="Customer" required defaultValue={customer?.name ?? ''} />
        <TextInput
          name="phone"
          label="Phone"
          type="tel"
          required
          defaultValue={customer?.phone ?? ''}
        />
        <TextInput name="street" label="Street" required defaultValue={destination?.street ?? ''} />
        <TextInput name="city" label="City" required defaultValue={destination?.city ?? ''} />
        <TextInput
          name="latitude"
          label="Latitude"
          type="number"
          step="any"
          defaultValue={destination?.latitude ?? ''}
        />
        <TextInput
          name="longitude"
          label="Longitude"
          type="number"
          step="any"
          defaultValue={destination?.longitude ?? ''}
        />
      </SimpleGrid>
      <TextInput
        name="instructions"
        label="Instructions"
        defaultValue={destination?.instructions ?? ''}
      />
      <NativeSelect
        name="if_no_answer"
        label="If nobody answers"
        data={[
          { value: '', label: 'Not said' },
          ...NO_ANSWER_CHOICES.map((value) => ({ value, label: IF_NO_ANSWER[value] })),
        ]}
        defaultValue={order?.if_no_answer ?? ''}
      />
      <RestaurantSelect initial={order?.location_id} />
      <SimpleGrid cols={{ base: 1, xs: 2 }}>
        <TimeInput name="ready_at" label="Ready at" initial={order?.ready_at} />
        <TimeInput name="promised_at" label="Promised for" initial={order?.promised_at} />
      </SimpleGrid>
      <ItemFields order={order} />
      <Checkbox
        name="requires_proof"
        label="Needs a proof at the door"
        defaultChecked={order?.requires_proof ?? true}
      />
    </>
  );
}

async function createOrder(api: DoorstepClient, form: FormValues): Promise<Order> {
  const destination = { ...streetAddressOf(form), ...positionOf(form) };
  const [terms, contents] = [termsOf(form), contentsOf(form)];
  const quote = form.isOn('is_quoted')
    ? await api.call('POST /delivery-quotes', {
        body: { destination, location_id: terms.location_id, order_value: contents.total },
      })
    : undefined;
  return api.call('POST /delivery-orders', {
    body: {
      order_id: form.text('order_id'),
      customer: customerOf(form),
      destination,
      quote_id: quote?.id,
      ...terms,
      ...contents,
      total: contents.total ?? undefined,
      ...atDoorOf(form),
    },
  });
}

export function NewOrder(): ReactNode {
  return (
    <ActionDialog
      label="Create an order"
      look="main"
      run={createOrder}
      show={({ tracking_url }) =>
        tracking_url && <Copyable label="The customer’s tracking link" text={tracking_url} />
      }
    >
      <TextInput name="order_id" label="Order number" required data-autofocus />
      <Details />
      <Checkbox
        name="is_quoted"
        label="Take the fee from the delivery zones"
        description="Also the restaurant and the times, unless you gave them"
      />
    </ActionDialog>
  );
}

function changesOf(form: FormValues): NonNullable<Input<'PATCH /delivery-orders/{id}'>['body']> {
  // The position goes whole or not at all. Without it, a new address drops the old one.
  const { position } = form.changes((each) => ({ position: positionOf(each) }));
  return {
    customer: form.changes(customerOf),
    destination: { ...form.changes(streetAddressOf), ...position },
    ...form.changes(termsOf),
    ...form.changes(contentsOf),
    ...form.changes(atDoorOf),
  };
}

export function TryAgain({ order }: { order: Order }): ReactNode {
  return (
    <ActionDialog
      label="Try again"
      title={`Try again with ${order.order_id}`}
      look="main"
      about="Makes a new delivery order that is linked to this one. Correct what was wrong."
      isEdit
      run={async (api, form) => {
        const next = await api.call('POST /delivery-orders/{id}/retry', {
          path: { id: order.id },
          body: changesOf(form),
        });
        location.hash = addressOf('orders', next.id);
      }}
    >
      <Details order={{ ...order, ready_at: null, promised_at: null }} />
    </ActionDialog>
  );
}

export function EditOrder({ order }: { order: Order }): ReactNode {
  return (
    <ActionDialog
      label="Edit"
      title={`Edit ${order.order_id}`}
      look="plain"
      isEdit
      run={(api, form) =>
        api.call('PATCH /delivery-orders/{id}', { path: { id: order.id }, body: changesOf(form) })
      }
    >
      <Details order={order} />
    </ActionDialog>
  );
}
