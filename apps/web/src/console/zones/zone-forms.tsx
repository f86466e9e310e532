import { ApiError, type DoorstepClient } from '@doorstep/sdk';
import { SimpleGrid, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Pin } from '../../shared/leaflet-map.js';
import { ActionButton } from '../parts/action-button.js';
import { ActionDialog } from '../parts/action-dialog.js';
import { AmountInput, NumberField } from '../parts/fields.js';
import type { FormValues } from '../parts/form-values.js';
import { AreaFields, areaOf } from './area-fields.js';
import { HoursFields, hoursOf } from './hours-fields.js';
import type { Zone } from './polygon.js';

export interface Site {
  readonly path: { readonly location_id: string };
  readonly centre: Pin;
}

/** The route takes the whole list, so it is read again first: what others changed meanwhile stays. */
async function changeZones(
  api: DoorstepClient,
  { path }: Site,
  change: (zones: Zone[]) => Zone[],
  prep_minutes?: number,
): Promise<unknown> {
  const { zones } = await api.call('GET /delivery-zones/{location_id}', { path });
  return api
    .call('PUT /delivery-zones/{location_id}', {
      path,
      body: { zones: change(zones), prep_minutes },
    })
    .catch(inPlainWords);
}

/** The API names a polygon by its place in the list, which means nothing in one zone's form. */
function inPlainWords(cause: unknown): never {
  const fault = cause instanceof ApiError && /zones\.\d+\.polygon (.*)/.exec(cause.message);
  throw fault ? new Error(`The polygon ${fault[1]}`, { cause }) : cause;
}

function find(zones: Zone[], { name }: Zone): [at: number, zone: Zone] {
  const found = [...zones.entries()].find(([, zone]) => zone.name === name);
  if (!found) throw new Error(`Someone has renamed or removed ${name} meanwhile.`);
  return found;
}

function zoneOf(form: FormValues): Zone {
  return {
    name: form.text('name'),
    fee: form.amount('fee'),
    minimum_order: form.amount('minimum_order') || null,
    ...areaOf(form),
    hours: hoursOf(form),
  };
}

function ZoneFields({ site, zone }: { site: Site; zone?: Zone }): ReactNode {
  return (
    <>
      <TextInput name="name" label="Name" required defaultValue={zone?.name} data-autofocus />
      <SimpleGrid cols={2}>
        <AmountInput name="fee" label="Fee" required initial={zone?.fee} />
        <AmountInput name="minimum_order" label="Minimum order" initial={zone?.minimum_order} />
      </SimpleGrid>
      <AreaFields zone={zone} centre={site.centre} />
      <HoursFields initial={zone?.hours ?? []} />
    </>
  );
}

export function AddZone({ site }: { site: Site }): ReactNode {
  return (
    <ActionDialog
      label="Add a zone"
      look="main"
      run={(api, form) => changeZones(api, site, (zones) => [...zones, zoneOf(form)])}
    >
      <ZoneFields site={site} />
    </ActionDialog>
  );
}

export function ZoneActions({
  site,
  zone,
  isFirst,
}: {
  site: Site;
  zone: Zone;
  isFirst: boolean;
}): ReactNode {
  return (
    <>
      {!isFirst && (
        <ActionButton
          label="Move up"
          title={`Move up ${zone.name}`}
          run={(api) =>
            changeZones(api, site, (zones) => {
              const [at, own] = find(zones, zone);
              return zones.toSpliced(at, 1).toSpliced(Math.max(0, at - 1), 0, own);
            })
          }
        />
      )}
      <ActionDialog
        label="Edit"
        title={`Edit ${zone.name}`}
        isEdit
        run={(api, form) =>
          changeZones(api, site, (zones) => {
            const [at, own] = find(zones, zone);
            return zones.with(at, { ...own, ...form.changes(zoneOf) });
          })
        }
      >
        <ZoneFields site={site} zone={zone} />
      </ActionDialog>
      <ActionDialog
        label="Remove"
        title={`Remove ${zone.name}`}
        about="Orders that it has quoted keep their fee."
        isGrave
        run={(api) =>
          changeZones(api, site, (zones) => zones.filter(({ name }) => name !== zone.name))
        }
      />
    </>
  );
}

export function EditKitchenTime({ site, minutes }: { site: Site; minutes: number }): ReactNode {
  return (
    <ActionDialog
      label="Set the kitchen time"
      look="plain"
      isEdit
      run={(api, form) => changeZones(api, site, (zones) => zones, form.number('minutes'))}
    >
      <NumberField
        name="minutes"
        label="Minutes"
        description="For one order, when the kitchen is quiet"
        required
        initial={minutes}
        data-autofocus
      />
    </ActionDialog>
  );
}

/** For one zone, or with none named for all of them. */
export function PauseOrResume(props: { site: Site; zone?: string; isPaused: boolean }): ReactNode {
  const {
    site: { path },
    zone,
    isPaused,
  } = props;
  const verb = isPaused ? 'Resume' : 'Pause';
  const button = zone
    ? { label: verb, title: `${verb} ${zone}` }
    : ({ label: `${verb} all`, look: 'plain' } as const);
  return isPaused ? (
    <ActionButton
      {...button}
      run={(api) => api.call('POST /delivery-zones/{location_id}/resume', { path, body: { zone } })}
    />
  ) : (
    <ActionDialog
      {...button}
      about="No quotes are given meanwhile. Orders that are in go on."
      run={(api, form) =>
        api.call('POST /delivery-zones/{location_id}/pause', {
          path,
          body: { zone, minutes: form.optionalNumber('minutes') },
        })
      }
    >
      <NumberField name="minutes" label="Minutes" placeholder="Until you resume" data-autofocus />
    </ActionDialog>
  );
}
