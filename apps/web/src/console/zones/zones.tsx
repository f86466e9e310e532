import type { Schemas } from '@doorstep/sdk';
import { Card, Group, Text } from '@mantine/core';
import { IconMapPinOff } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import type { Area } from '../../shared/leaflet-map.js';
import { Empty } from '../../shared/states.js';
import { SteadyMap } from '../deliveries/steady-map.js';
import { RestaurantPage, restaurantPin } from '../dispatch/restaurants.js';
import { price, soon } from '../parts/formatting.js';
import { Await, Link, Panel, State } from '../parts/layout.js';
import { Rows } from '../parts/table.js';
import type { SectionProps } from '../section-props.js';
import { LIVE_MS, useAnswer, useSession } from '../session.js';
import { hoursText } from './hours-fields.js';
import type { Zone } from './polygon.js';
import { TryQuote } from './quote.js';
import { AddZone, EditKitchenTime, PauseOrResume, type Site, ZoneActions } from './zone-forms.js';

type Plan = Schemas['DeliveryZones'];

const COLOURS = ['#0b5d4e', '#b45309', '#6d28d9', '#be185d', '#0e7490', '#4d7c0f'];
const colourAt = (at: number): string | undefined => COLOURS[at % COLOURS.length];

export default function Zones({ id }: SectionProps): ReactNode {
  return (
    <RestaurantPage
      section="zones"
      id={id}
      title="Zones"
      about="Where each restaurant delivers, when, and for what fee."
    >
      {(restaurant) => {
        const [centre] = restaurantPin(restaurant);
        return centre ? (
          <RestaurantZones
            key={restaurant.id}
            site={{ path: { location_id: restaurant.id }, centre }}
          />
        ) : (
          <Empty icon={<IconMapPinOff />} title={`${restaurant.name} is not on the map`}>
            Give it an address with coordinates under <Link to="locations">Locations</Link>.
          </Empty>
        );
      }}
    </RestaurantPage>
  );
}

/** Of a zone's own pause and one for all zones, the one that lasts longer. */
function pauseOf({ pauses }: Plan, { name }: Zone): Plan['pauses'][number] | undefined {
  const own = pauses.filter(({ zone }) => zone === null || zone === name);
  return (
    own.find(({ until }) => until === null) ??
    own.sort((a, b) => (b.until ?? '').localeCompare(a.until ?? ''))[0]
  );
}

function areasOf(plan: Plan, { centre }: Site): Area[] {
  return plan.zones.map((zone, at) => ({
    ...(zone.polygon
      ? { polygon: zone.polygon }
      : { centre, radiusMetres: zone.radius_metres ?? 0 }),
    colour: colourAt(at),
    isFaint: pauseOf(plan, zone) !== undefined,
  }));
}

function RestaurantZones({ site }: { site: Site }): ReactNode {
  const { currency } = useSession().tenant;
  const answer = useAnswer(
    (api) => api.call('GET /delivery-zones/{location_id}', { path: site.path }),
    LIVE_MS,
  );
  return (
    <Await answer={answer}>
      {(plan) => (
        <>
          <Card padding={0}>
            <SteadyMap
              label="Map of the zones"
              height={360}
              pins={[site.centre]}
              areas={areasOf(plan, site)}
            />
          </Card>
          <Panel
            title={site.centre.label}
            actions={
              <>
                <EditKitchenTime site={site} minutes={plan.prep_minutes} />
                {plan.zones.length > 0 && (
                  <>
                    <PauseOrResume
                      site={site}
                      isPaused={plan.zones.every((zone) => pauseOf(plan, zone))}
                    />
                    <TryQuote site={site} areas={areasOf(plan, site)} />
                  </>
                )}
                <AddZone site={site} />
              </>
            }
          >
            <Text size="sm" c="dimmed">
              The kitchen takes {plan.prep_minutes} minutes when it is quiet. The first zone that
              holds a place counts.
            </Text>
            <Rows
              title="Zones"
              empty="No zones yet"
              rows={plan.zones.map((zone, at) => ({
                id: zone.name,
                zone,
                at,
                pause: pauseOf(plan, zone),
              }))}
              columns={{
                Zone: ({ zone, at }) => (
                  <Group gap="xs" wrap="nowrap">
                    <span className="swatch" style={{ background: colourAt(at) }} />
                    <b>{zone.name}</b>
                  </Group>
                ),
                Area: ({ zone }) =>
                  zone.radius_metres ? `Within ${zone.radius_metres / 1000} km` : 'Polygon',
                Fee: ({ zone }) => price(zone.fee, currency),
                Minimum: ({ zone }) => zone.minimum_order && price(zone.minimum_order, currency),
                Hours: ({ zone }) => hoursText(zone.hours),
                Status: ({ pause }) => (
                  <>
                    <State is={pause ? 'paused' : 'active'} />{' '}
                    {pause?.until && `until ${soon(pause.until)}`}
                  </>
                ),
              }}
              rowActions={({ zone, at, pause }) => (
                <>
                  <ZoneActions site={site} zone={zone} isFirst={at === 0} />
                  <PauseOrResume site={site} zone={zone.name} isPaused={pause !== undefined} />
                </>
              )}
            />
          </Panel>
        </>
      )}
    </Await>
  );
}
