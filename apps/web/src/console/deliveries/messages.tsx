import { Textarea } from '@mantine/core';
import { type ReactNode, useEffect } from 'react';
import { followMessages } from '../../shared/message-stream.js';
import { Act } from '../parts/act.js';
import { Page, State } from '../parts/layout.js';
import { List } from '../parts/table.js';
import { when, words } from '../parts/words.js';
import { LIVE_MS, useSession } from '../session.js';
import { DriverSelect, useDriverName } from './driver-select.js';

export default function Messages(): ReactNode {
  const { key, canWrite, refresh } = useSession();
  const nameOf = useDriverName();
  useEffect(() => {
    const stop = new AbortController();
    if (canWrite) void followMessages(key, refresh, stop.signal);
    return () => stop.abort();
  }, [key, canWrite, refresh]);
  const text = <Textarea name="text" label="Message" required data-autofocus />;
  return (
    <Page
      title="Messages"
      about="Between you and the drivers, with the notices that they were sent."
      actions={
        <Act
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
          {text}
        </Act>
      }
    >
      <List
        title="Newest first"
        empty="No messages yet"
        everyMs={3 * LIVE_MS}
        load={(api, query) => api.call('GET /messages', { query })}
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
                <Act
                  label="Mark as read"
                  run={(api) => api.call('POST /messages/read', { body: { ids: [id] } })}
                />
              )}
              <Act
                label="Reply"
                run={async (api, form) => {
                  await api.call('POST /messages', {
                    body: { driver_id, text: form.text('text') },
                  });
                  await api.call('POST /messages/read', { body: { ids: [id] } });
                }}
              >
                {text}
              </Act>
            </>
          )
        }
      />
    </Page>
  );
}
