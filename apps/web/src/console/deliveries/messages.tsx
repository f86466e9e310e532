import { Textarea } from '@mantine/core';
import { type ReactNode, useEffect } from 'react';
import { followMessages } from '../../shared/message-stream.js';
import { ActionDialog } from '../parts/action-dialog.js';
import { when, words } from '../parts/formatting.js';
import { Page, State } from '../parts/layout.js';
import { List } from '../parts/table.js';
import { LIVE_MS, useSession } from '../session.js';
import { DriverSelect, useDriverName } from './driver-select.js';

const TEXT = <Textarea name="text" label="Message" required data-autofocus />;

export default function Messages(): ReactNode {
  const { key, canWrite, refresh } = useSession();
  useEffect(() => {
    const stop = new AbortController();
    if (canWrite) void followMessages(key, refresh, stop.signal);
    return () => stop.abort();
  }, [key, canWrite, refresh]);
  return (
    <Page
      title="Messages"
      about="Between you and the drivers, with the notices that they were sent."
      actions={
        <ActionDialog
          label="Write"
          title="Write to a driver"
          look="main"
          run={(api, form) =>
            api.call('POST /messages', {
              body: { driver_id: form.text('driver'), text: form.text('text') },
            })
          }
        >
          <DriverSelect />
          {TEXT}
        </ActionDialog>
      }
    >
      <MessageList
        title="From drivers, unread"
        empty="Nobody is waiting for you"
        status="waiting"
      />
      <MessageList title="All messages" empty="No messages yet" />
    </Page>
  );
}

function MessageList({
  status,
  ...named
}: {
  title: string;
  empty: string;
  status?: 'waiting';
}): ReactNode {
  const nameOf = useDriverName();
  return (
    <List
      {...named}
      everyMs={3 * LIVE_MS}
      load={(api, query) => api.call('GET /messages', { query: { ...query, status } })}
      columns={{
        Driver: (message) => nameOf(message.driver_id),
        Kind: (message) => words(message.kind),
        Message: (message) => message.text,
        Sent: (message) => when(message.sent_at),
        Status: (message) => <State is={message.read_at ? 'read' : 'unread'} />,
      }}
      rowActions={({ id, kind, driver_id, read_at }) =>
        kind === 'from_driver' && (
          <>
            {!read_at && (
              <ActionDialog
                label="Mark as read"
                run={(api) => api.call('POST /messages/read', { body: { ids: [id] } })}
              />
            )}
            <ActionDialog
              label="Reply"
              run={async (api, form) => {
                await api.call('POST /messages', {
                  body: { driver_id, text: form.text('text') },
                });
                await api.call('POST /messages/read', { body: { ids: [id] } });
              }}
            >
              {TEXT}
            </ActionDialog>
          </>
        )
      }
    />
  );
}
