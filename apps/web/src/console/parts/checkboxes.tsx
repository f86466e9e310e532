import { Checkbox, Fieldset, SimpleGrid } from '@mantine/core';
import type { ReactNode } from 'react';
import { words } from './formatting.js';

/** Any number of `options`, which `FormValues.choices` reads. */
export function Checkboxes(props: {
  name: string;
  options: readonly string[];
  ticked?: readonly string[];
}): ReactNode {
  return (
    <Fieldset legend={words(props.name)}>
      <SimpleGrid cols={{ base: 2, xs: Math.min(4, props.options.length) }} spacing="xs">
        {props.options.map((option) => (
          <Checkbox
            key={option}
            name={props.name}
            value={option}
            label={words(option)}
            defaultChecked={props.ticked?.includes(option)}
          />
        ))}
      </SimpleGrid>
    </Fieldset>
  );
}
