import { NativeSelect } from '@mantine/core';
import type { ReactNode } from 'react';
import { Problem } from '../../shared/states.js';
import { all, useAnswer } from '../session.js';

/** Gives a driver's name, or the id until the names have come. */
export function useDriverName(): (id: string | null) => string | null {
  const { value } = useAnswer((api) => all(api.each('GET /drivers')));
  return (id) => value?.find((driver) => driver.id === id)?.name ?? id;
}

export function DriverSelect(): ReactNode {
  const { value = [], error, reload } = useAnswer((api) => all(api.each('GET /drivers')));
  const drivers = value.map(({ id, name }) => ({ value: id, label: name }));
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
