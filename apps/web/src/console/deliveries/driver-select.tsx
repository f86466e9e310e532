import type { Schemas } from '@doorstep/sdk';
import { NativeSelect } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { Problem } from '../../shared/states.js';
import { all, LIVE_MS, useAnswer } from '../session.js';

/** Gives a driver's name, or the id until the names have come. */
export function useDriverName(): (id: string | null) => string | null {
  const { value, reload } = useAnswer((api) => all(api.each('GET /drivers')));
  const [missed] = useState(() => new Set<string>());
  return (id) => {
    const name = value?.find((driver) => driver.id === id)?.name;
    // A driver who was added since the page opened. This runs in a render, so the reload waits.
    if (value && id && name === undefined && !missed.has(id)) {
      missed.add(id);
      setTimeout(reload);
    }
    return name ?? id;
  };
}

export function useShiftsOn(): Schemas['Shift'][] {
  const query = { status: 'on' } as const;
  return useAnswer((api) => all(api.each('GET /shifts', { query })), LIVE_MS).value ?? [];
}

export function DriverSelect({ locationId }: { locationId?: string | null }): ReactNode {
  const { value = [], error, reload } = useAnswer((api) => all(api.each('GET /drivers')));
  const duties = new Map(
    useShiftsOn().map(({ driver_id, location_ids }) => [
      driver_id,
      !locationId || location_ids.includes(locationId) ? 'on shift' : 'on shift elsewhere',
    ]),
  );
  const drivers = value.map(({ id, name }) => ({
    value: id,
    label: duties.has(id) ? `${name} (${duties.get(id)})` : name,
  }));
  return (
    <>
      <NativeSelect
        name="driver"
        label="Driver"
        required
        data-autofocus
        data={[{ value: '', label: 'Choose a driver' }, ...drivers]}
      />
      <Problem error={error} onRetry={reload} />
    </>
  );
}
