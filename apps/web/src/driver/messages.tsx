import { Button, Group, Paper, Stack, Text, TextInput } from '@mantine/core';
import { IconMessage } from '@tabler/icons-react';
import { type ReactNode, useCallback, useEffect, useState } from 'react';
import { clockTime } from '../shared/browser.js';
import { useAction, useLoaded } from '../shared/hooks.js';
import { Empty, Problem } from '../shared/states.js';
import { markRead, sendMessage } from './shift/actions.js';
import { clientOf } from './shift/device.js';
import type { Device, Snapshot } from './shift/store.js';

function Bubble({ text, note, isOwn }: { text: string; note: string; isOwn: boolean }): ReactNode {
  return (
    <Paper
      withBorder
      p="sm"
      maw="85%"
      bg={isOwn ? 'door.0' : 'white'}
      ml={isOwn ? 'auto' : 0}
      mr={isOwn ? 0 : 'auto'}
    >
      <Text>{text}</Text>
      <Text size="xs" c="dimmed">
        {note}
      </Text>
    </Paper>
  );
}

export function Messages({ shift, device }: { shift: Snapshot; device: Device }): ReactNode {
  const [draft, setDraft] = useState('');
  const { run, error } = useAction();
  const { apiKey } = device;
  const unread = shift.work?.messages ?? [];
  const unsent = shift.queue.flatMap((item) => (item.kind === 'message' ? item : []));
  // With no signal this fails, and what the last sync brought is all there is to show.
  const { value: history, reload } = useLoaded(
    useCallback(() => clientOf({ apiKey }).call('GET /messages'), [apiKey]),
  );
  useEffect(reload, [reload, unread.length, unsent.length]);

  const known = new Map(
    [...(history?.data ?? []), ...unread].map((message) => [message.id, message]),
  );
  const messages = [...known.values()].sort((a, b) => b.sent_at.localeCompare(a.sent_at));
  return (
    <Stack gap="sm">
      <Group
        component="form"
        align="flex-end"
        wrap="nowrap"
        onSubmit={(event) => {
          event.preventDefault();
          run(() => sendMessage(draft).then(() => setDraft('')));
        }}
      >
        <TextInput
          label="Write to the dispatcher"
          size="md"
          flex={1}
          maxLength={1000}
          value={draft}
          onChange={(event) => setDraft(event.currentTarget.value)}
        />
        <Button type="submit" size="md" disabled={draft.trim() === ''}>
          Send
        </Button>
      </Group>
      <Problem error={error} />
      {unread.length > 0 && (
        <Button variant="light" onClick={() => run(() => markRead(unread.map(({ id }) => id)))}>
          Mark {unread.length} as read
        </Button>
      )}
      {unsent.toReversed().map(({ id, text }) => (
        <Bubble key={id} text={text} note="Waiting to be sent" isOwn />
      ))}
      {messages.map(({ id, kind, text, sent_at }) => (
        <Bubble key={id} text={text} note={clockTime(sent_at)} isOwn={kind === 'from_driver'} />
      ))}
      {messages.length + unsent.length === 0 && (
        <Empty icon={<IconMessage />} title="No messages" />
      )}
    </Stack>
  );
}
