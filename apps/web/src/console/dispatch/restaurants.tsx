import type { RowOf, Schemas } from '@doorstep/sdk';
import { NativeSelect } from '@mantine/core';
import { IconBuildingStore } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import type { Loaded } from '../../shared/hooks.js';
import type { Pin } from '../../shared/leaflet-map.js';
import { Empty, Problem } from '../../shared/states.js';
import { addressOf } from '../parts/formatting.js';
import { Await, Link, Page } from '../parts/layout.js';
import { all, useAnswer } from '../session.js';

export type Restaurant = RowOf<'GET /locations'>;

export function useRestaurants(): Loaded<Restaurant[]> {
  return useAnswer(async (api) => {
    const found = await all(api.each('GET /locations'));
    return found.sort((a, b) => a.name.localeCompare(b.name));
  });
}

/** Gives a restaurant's name, or the id until the names have come. */
export function useRestaurantName(): (id: string) => string {
  const { value } = useRestaurants();
  return (id) => value?.find((each) => each.id === id)?.name ?? id;
}

export function restaurantPin(restaurant: Schemas['DeliveryOrder']['restaurant']): Pin[] {
  const { latitude = null, longitude = null } = restaurant?.address ?? {};
  if (!restaurant || latitude === null || longitude === null) return [];
  return [{ kind: 'restaurant', latitude, longitude, label: restaurant.name }];
}

const optionOf = ({
  id,
  name,
}: Pick<Restaurant, 'id' | 'name'>): { value: string; label: string } => ({
  value: id,
  label: name,
});

/** An order may name a restaurant that is not among the locations, and then keeps it. */
export function RestaurantSelect({ initial }: { initial?: string | null }): ReactNode {
  const { value = [], error, reload } = useRestaurants();
  const [chosen, setChosen] = useState(initial ?? '');
  const isUnknown = initial && !value.some(({ id }) => id === initial);
  const choices = [
    { id: '', name: 'None' },
    ...(isUnknown ? [{ id: initial, name: initial }] : []),
    ...value,
  ];
  return (
    <>
      <NativeSelect
        name="location_id"
        label="Collected at"
        data={choices.map(optionOf)}
        value={chosen}
        onChange={({ target }) => setChosen(target.value)}
      />
      <Problem error={error} onRetry={reload} />
    </>
  );
}

/** A section that shows one restaurant at a time: the one in the address, or else the first. */
export function RestaurantPage(props: {
  section: string;
  id: string;
  title: string;
  about: string;
  actions?: ReactNode;
  children: (restaurant: Restaurant) => ReactNode;
}): ReactNode {
  const { section, title, about, actions, children } = props;
  const answer = useRestaurants();
  const [id, setId] = useState(props.id);
  const restaurants = answer.value ?? [];
  const chosen = id
    ? restaurants.find((each) => each.id === id)
    : (restaurants.find((each) => restaurantPin(each).length > 0) ?? restaurants[0]);
  const choose = (next: string): void => {
    setId(next);
    // Following the address would open the page afresh, and take the focus from the list.
    history.replaceState(null, '', addressOf(section, next));
  };
  const select = restaurants.length > 0 && (
    <NativeSelect
      aria-label="Restaurant"
      data={[...(chosen ? [] : [{ id: '', name: 'Choose a restaurant' }]), ...restaurants].map(
        optionOf,
      )}
      value={chosen?.id ?? ''}
      onChange={({ target }) => choose(target.value)}
    />
  );
  return (
    <Page
      title={title}
      about={about}
      actions={
        <>
          {select}
          {actions}
        </>
      }
    >
      <Await answer={answer}>
        {() =>
          chosen ? (
            children(chosen)
          ) : (
            <Empty
              icon={<IconBuildingStore />}
              title={id ? 'There is no such restaurant' : 'No restaurants yet'}
            >
              Add one under <Link to="locations">Locations</Link>.
            </Empty>
          )
        }
      </Await>
    </Page>
  );
}
