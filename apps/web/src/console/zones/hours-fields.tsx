import { WEEKDAYS } from '@doorstep/kernel';
import { Button, Checkbox, Fieldset, Group, Stack, Text, TextInput } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import type { FormValues } from '../parts/form-values.js';
import { words } from '../parts/formatting.js';
import type { Zone } from './polygon.js';

type Hours = Zone['hours'];

/** A time field cannot hold 24:00, so there the end of the day is 00:00. */
const [MIDNIGHT, END_OF_DAY] = ['00:00', '24:00'];

export function hoursText(hours: Hours): string {
  const lines = hours.map(
    ({ days, from, to }) => `${days?.map(words).join(', ') ?? 'Daily'} ${from}–${to}`,
  );
  return lines.join('; ') || 'Always';
}

export function hoursOf(form: FormValues): Hours {
  return form.all('hours').map((row) => {
    const [days, to] = [form.choices(`days-${row}`, WEEKDAYS), form.text(`to-${row}`)];
    if (days.length === 0) throw new Error('Tick at least one day for each of the hours.');
    return {
      days: days.length < WEEKDAYS.length ? days : undefined,
      from: form.text(`from-${row}`),
      to: to === MIDNIGHT ? END_OF_DAY : to,
    };
  });
}

export function HoursFields({ initial }: { initial: Hours }): ReactNode {
  const [rows, setRows] = useState(() => initial.map((_, row) => row));
  const add = (): void => setRows([...rows, Math.max(initial.length - 1, ...rows) + 1]);
  return (
    <Fieldset legend="Hours, by the restaurant’s clock">
      <Stack>
        {rows.map((row, at) => {
          const { days, from, to } = initial[row] ?? {};
          return (
            <Stack key={row} gap="xs" role="group" aria-label={`Hours ${at + 1}`}>
              <input type="hidden" name="hours" value={row} />
              <Group gap="sm">
                {WEEKDAYS.map((day) => (
                  <Checkbox
                    key={day}
                    name={`days-${row}`}
                    value={day}
                    label={words(day)}
                    defaultChecked={days?.includes(day) ?? true}
                  />
                ))}
              </Group>
              <Group gap="xs" align="flex-end">
                <TextInput
                  name={`from-${row}`}
                  label="From"
                  type="time"
                  required
                  defaultValue={from}
                />
                <TextInput
                  name={`to-${row}`}
                  label="To"
                  type="time"
                  required
                  defaultValue={to === END_OF_DAY ? MIDNIGHT : to}
                />
                <Button
                  variant="default"
                  onClick={() => setRows(rows.filter((each) => each !== row))}
                >
                  Remove
                </Button>
              </Group>
            </Stack>
          );
        })}
        <Group justify="space-between">
          <Text size="sm" c="dimmed">
            {rows.length === 0 ? 'Always open.' : 'Hours may run past midnight.'}
          </Text>
          <Button variant="default" size="compact-sm" onClick={add}>
            Add hours
          </Button>
        </Group>
      </Stack>
    </Fieldset>
  );
}
