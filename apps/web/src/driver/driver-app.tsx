import { Alert, Badge, Tabs } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { takeFromFragment } from '../shared/browser.js';
import { Frame } from '../shared/frame.js';
import { Loading, Problem } from '../shared/states.js';
import { Door } from './door/door.js';
import { Enrolment } from './enrolment.js';
import { Messages } from './messages.js';
import { hasLeft, stopsOf } from './shift/actions.js';
import { shiftOf, useShiftPositions } from './shift/duty.js';
import { useShift, useSync, useTrail } from './shift/hooks.js';
import type { Order } from './shift/store.js';
import { Stops } from './stops.js';
import { Waiting, waitingCount } from './waiting.js';

const linkedCode = takeFromFragment('enrol');

export function DriverApp(): ReactNode {
  const shift = useShift();
  const link = useSync(shift?.device?.apiKey);
  const isTrailDenied = useTrail(
    shift !== undefined && stopsOf(shift).some((order) => hasLeft(shift, order)),
  );
  // A stored shift may have been ended since, so only one that the server has just shown counts.
  const isShiftDenied = useShiftPositions(
    link === 'online' && shift !== undefined && shiftOf(shift)?.status === 'on',
  );
  const [code, setCode] = useState(linkedCode);
  const [atDoor, setAtDoor] = useState<Order | null>(null);
  const [handedOver, setHandedOver] = useState<Order | null>(null);

  if (!isSecureContext)
    return (
      <Frame>
        <Problem error="This page needs HTTPS, to keep the phone's key." />
      </Frame>
    );
  if (!shift)
    return (
      <Frame part="Driver">
        <Loading />
      </Frame>
    );
  if (!shift.device || code !== null || link === 'signed_out') {
    return (
      <Enrolment
        code={code}
        driverId={shift.device?.driverId}
        isSignedOut={link === 'signed_out'}
        onDone={() => setCode(null)}
      />
    );
  }

  const [waiting, unread] = [waitingCount(shift), shift.work?.messages.length ?? 0];
  const hasProblem = shift.queue.some((item) => item.problem);
  const standing = [link === 'offline' && 'Offline', waiting > 0 && `${waiting} waiting`]
    .filter(Boolean)
    .join(' · ');
  const count = (value: number, color?: string): ReactNode =>
    value > 0 && (
      <Badge circle color={color}>
        {Math.min(value, 99)}
      </Badge>
    );
  return (
    <Frame
      aside={
        <Badge
          role="status"
          size="lg"
          tt="none"
          variant="light"
          color={standing ? 'yellow' : 'door'}
        >
          {standing || 'All sent'}
        </Badge>
      }
    >
      {atDoor ? (
        <Door
          order={atDoor}
          shift={shift}
          onClose={() => setAtDoor(null)}
          onHandedOver={() => {
            setHandedOver(atDoor);
            setAtDoor(null);
          }}
        />
      ) : (
        <Tabs defaultValue="stops" keepMounted={false}>
          <Tabs.List grow mb="md">
            <Tabs.Tab value="stops" h={48}>
              Stops
            </Tabs.Tab>
            <Tabs.Tab value="messages" rightSection={count(unread)}>
              Messages
            </Tabs.Tab>
            <Tabs.Tab
              value="waiting"
              rightSection={count(shift.queue.filter((item) => item.problem).length, 'red')}
            >
              Waiting
            </Tabs.Tab>
          </Tabs.List>
          {hasProblem && (
            <Alert color="red" mb="md">
              Something was not accepted. See Waiting.
            </Alert>
          )}
          {(isTrailDenied || isShiftDenied) && (
            <Alert color="yellow" mb="md">
              Allow this page your location, so that{' '}
              {isTrailDenied ? 'customers can see you coming' : 'you get trips near you'}.
            </Alert>
          )}
          <Tabs.Panel value="stops">
            {handedOver && !hasProblem && (
              <Alert role="status" mb="md" title={`Order ${handedOver.order_id} is done`} />
            )}
            <Stops
              isOffline={link === 'offline'}
              shift={shift}
              onDoor={(order) => {
                setHandedOver(null);
                setAtDoor(order);
              }}
            />
          </Tabs.Panel>
          <Tabs.Panel value="messages">
            <Messages shift={shift} device={shift.device} />
          </Tabs.Panel>
          <Tabs.Panel value="waiting">
            <Waiting shift={shift} />
          </Tabs.Panel>
        </Tabs>
      )}
    </Frame>
  );
}
