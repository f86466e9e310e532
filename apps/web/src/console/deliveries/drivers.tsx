import { Center, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { QrCode } from '../../shared/qr-code.js';
import { CashUp } from '../dispatch/cash-up.js';
import { AddDriver, EditDriver, vehicleText } from '../dispatch/driver-forms.js';
import { GiveShift, Shifts } from '../dispatch/shifts.js';
import { ActionDialog, Reason } from '../parts/action-dialog.js';
import { when } from '../parts/formatting.js';
import { Await, Copyable, Facts, Link, Page, Panel, State } from '../parts/layout.js';
import { phoneLink } from '../parts/phone.js';
import { List, Rows } from '../parts/table.js';
import type { SectionProps } from '../section-props.js';
import { nullOn, useAnswer } from '../session.js';
import { OrderTable } from './orders.js';

export default function Drivers({ id }: SectionProps): ReactNode {
  // A driver's id has no slash, so what follows one is a shift.
  const [, shiftId] = id.split('/');
  if (shiftId) return <CashUp shiftId={shiftId} />;
  if (id) return <Driver id={id} />;
  return (
    <Page
      title="Drivers"
      about="Each signs proofs with a key that never leaves their phone."
      actions={<AddDriver />}
    >
      <Shifts />
      <List
        title="All drivers"
        empty="No drivers yet"
        load={(api, query) => api.call('GET /drivers', { query })}
        columns={{
          Name: (driver) => (
            <Link to="drivers" id={driver.id}>
              {driver.name}
            </Link>
          ),
          Id: (driver) => driver.id,
          Phone: phoneLink,
          Vehicle: vehicleText,
        }}
        rowActions={(driver) => (
          <>
            <GiveShift {...driver} />
            <EditDriver driver={driver} />
            <Enrol {...driver} />
          </>
        )}
      />
    </Page>
  );
}

function Enrol({ id, name, look }: { id: string; name: string; look?: 'main' }): ReactNode {
  return (
    <ActionDialog
      label="Enrol a phone"
      title={`Enrol a phone for ${name}`}
      look={look}
      about="Makes a code that works once. Whoever scans it can work as this driver."
      run={(api) => api.call('POST /enrolment-codes', { body: { driver_id: id } })}
      show={({ code, expires_at }) => (
        <>
          <Center>
            <QrCode
              label="Enrolment code"
              text={`${location.origin}/driver#enrol=${code}`}
              size={260}
            />
          </Center>
          <Text size="sm" ta="center">
            Scan it with the phone’s camera before {when(expires_at)}.
          </Text>
          <Copyable label={`Or enter this at ${location.origin}/driver`} text={code} />
        </>
      )}
    />
  );
}

function Driver({ id }: { id: string }): ReactNode {
  const path = { id };
  const answer = useAnswer((api) =>
    Promise.all([
      api.call('GET /drivers/{id}', { path }),
      api.call('GET /dp/{id}', { path }).catch(nullOn(404)),
    ]),
  );
  return (
    <Await answer={answer}>
      {([driver, device]) => (
        <Page
          title={driver.name}
          about={
            device?.blocked ? (
              <>
                <State is="blocked" /> {device.blocked.reason}
              </>
            ) : (
              id
            )
          }
          actions={
            <>
              {device?.blocked && (
                <ActionDialog
                  label="Unblock"
                  look="plain"
                  about="The driver’s proofs are taken again."
                  run={(api) => api.call('POST /dp/{id}/unblock', { path })}
                />
              )}
              {device && !device.blocked && (
                <ActionDialog
                  label="Block"
                  look="plain"
                  isGrave
                  about="Every proof of this driver is refused until you unblock them."
                  run={(api, form) =>
                    api.call('POST /dp/{id}/block', { path, body: { reason: form.text('reason') } })
                  }
                >
                  <Reason />
                </ActionDialog>
              )}
              <EditDriver driver={driver} look="plain" />
              <GiveShift {...driver} look="plain" />
              <Enrol {...driver} look="main" />
            </>
          }
        >
          <Panel title="Details">
            <Facts
              of={{
                Phone: phoneLink(driver),
                Vehicle: vehicleText(driver),
                Added: when(driver.created_at),
              }}
            />
          </Panel>
          <Shifts driverId={id} />
          <Panel title="Device keys">
            <Rows
              title="Device keys"
              empty="No phone is enrolled"
              rows={device?.keys ?? []}
              columns={{
                Key: (key) => `${key.public_key.slice(0, 18)}…`,
                Status: (key) => <State is={key.status} />,
                Registered: (key) => when(key.registered_at),
                Ended: (key) => when(key.ended_at),
                Reason: (key) => key.end_reason,
              }}
              rowActions={(key) =>
                key.status === 'active' && (
                  <ActionDialog
                    label="Revoke"
                    isGrave
                    about="The key signs no more proofs. For a lost phone, also revoke its API key under Keys."
                    run={(api, form) =>
                      api.call('POST /dp/{id}/revoke', {
                        path,
                        body: { reason: form.text('reason') },
                      })
                    }
                  >
                    <Reason />
                  </ActionDialog>
                )
              }
            />
          </Panel>
          <OrderTable title="Their orders" which={{ driver_id: id }} />
        </Page>
      )}
    </Await>
  );
}
