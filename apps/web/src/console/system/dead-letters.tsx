import { Code, Text } from '@mantine/core';
import { IconLock } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { Empty } from '../../shared/states.js';
import { ActionDialog } from '../parts/action-dialog.js';
import { when, words } from '../parts/formatting.js';
import { Await, Page, Panel } from '../parts/layout.js';
import { Rows } from '../parts/table.js';
import { all, useAnswer, useSession } from '../session.js';

const SERVICES = [
  'gateway',
  'delivery',
  'proximity',
  'anchoring',
  'loyalty',
  'menu-management',
  'fulfillment',
] as const;

export default function DeadLetters(): ReactNode {
  const { canWrite } = useSession();
  return (
    <Page
      title="Dead letters"
      about="Events that a service could not handle. Mend the cause, then replay them."
    >
      {canWrite ? (
        SERVICES.map((service) => <Parked key={service} service={service} />)
      ) : (
        <Empty icon={<IconLock />} title="Only operators see these" />
      )}
    </Page>
  );
}

function Parked({ service }: { service: (typeof SERVICES)[number] }): ReactNode {
  const answer = useAnswer((api) => all(api.each(`GET /services/${service}/dead-letters`)));
  const isClear = answer.value?.length === 0 && !answer.error;
  return (
    <Panel
      title={words(service.replace('-', ' '))}
      actions={
        isClear && (
          <Text size="sm" c="dimmed">
            Nothing is parked
          </Text>
        )
      }
    >
      {!isClear && (
        <Await answer={answer}>
          {(letters) => (
            <Rows
              title={`Parked by ${service}`}
              empty="Nothing is parked"
              rows={letters}
              columns={{
                Topic: (letter) => letter.topic,
                Reason: (letter) => (
                  <details>
                    <summary>{letter.reason}</summary>
                    <Code block className="exact">
                      {letter.message}
                    </Code>
                  </details>
                ),
                Parked: (letter) => when(letter.parked_at),
              }}
              rowActions={({ id, reason }) => (
                <ActionDialog
                  label="Replay"
                  about={reason}
                  run={(api) =>
                    api.call(`POST /services/${service}/dead-letters/{id}/replay`, {
                      path: { id },
                    })
                  }
                />
              )}
            />
          )}
        </Await>
      )}
    </Panel>
  );
}
