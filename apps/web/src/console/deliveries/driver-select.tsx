import type { Schemas } from '@doorstep/sdk';
import { NativeSelect } from '@mantine/core';
import type { ReactNode } from 'react';
import { Problem } from '../../shared/states.js';
import { all, LIVE_MS, useAnswer } from '../session.js';

/** Gives a driver's name, or the id until the names have come. */
export function useDriverName(): (id: string | null) => string | null {
  const { value } = useAnswer((api) => all(api.each('GET /drivers')));
  return (id) => value?.find((driver) => driver.id === id)?.name ?? id;
}

export function useShiftsOn(): Schemas['Shift'][] {
  const query = { status: 'on' } as const;
  return useAnswer((api) => all(api.each('GET /shifts', { query })), LIVE_MS).value ?? [];
}

export function DriverSelect(): ReactNode {
  const { value = [], error, reload } = useAnswer((api) => all(api.each('GET /drivers')));
  const onShift = new Set(useShiftsOn().map((shift) => shift.driver_id));
  const drivers = value.map(({ id, name }) => ({
    value: id,
    label: onShift.has(id) ? `${name} (on shift)` : name,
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
