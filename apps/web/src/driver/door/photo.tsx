import { Button, FileButton, Stack, Text } from '@mantine/core';
import { IconCamera, IconCheck } from '@tabler/icons-react';
import { type ReactNode, useCallback } from 'react';
import { useAction, useLoaded } from '../../shared/hooks.js';
import { Problem } from '../../shared/states.js';
import { asEvidence } from '../pictures.js';
import { clientOf } from '../shift/device.js';
import { kitOf, type Order, type Snapshot } from '../shift/store.js';

export function Photo(props: {
  order: Order;
  shift: Snapshot;
  photo: Blob | null;
  onChange: (photo: Blob | null) => void;
}): ReactNode {
  const {
    order: { id, order_id },
    shift,
    photo,
    onChange,
  } = props;
  const apiKey = shift.device?.apiKey ?? '';
  const asked = useLoaded(
    useCallback(
      () =>
        clientOf({ apiKey }).call('GET /evidence/consent', {
          query: { order_id, delivery_order_id: id },
        }),
      [apiKey, id, order_id],
    ),
    3000,
  );
  const { run, isBusy, error } = useAction();

  if (!photo && !(asked.value?.granted ?? kitOf(shift, props.order)?.evidence_consent)) {
    return (
      <Text size="sm" c="dimmed">
        No photo: the customer has not allowed one.
      </Text>
    );
  }
  return (
    <Stack gap="xs">
      {photo ? (
        <Button
          variant="light"
          size="md"
          leftSection={<IconCheck />}
          onClick={() => onChange(null)}
        >
          Photo taken. Remove it
        </Button>
      ) : (
        <FileButton
          accept="image/*"
          capture="environment"
          inputProps={{ 'aria-label': 'A photo of the delivery' }}
          onChange={(file) => run(async () => onChange(file && (await asEvidence(file))))}
        >
          {(own) => (
            <Button
              variant="default"
              size="md"
              leftSection={<IconCamera />}
              loading={isBusy}
              {...own}
            >
              Take a photo
            </Button>
          )}
        </FileButton>
      )}
      <Problem error={error} />
    </Stack>
  );
}
