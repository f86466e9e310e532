import { NativeSelect, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { ActionDialog } from '../parts/action-dialog.js';
import { addressOf, day, today, when } from '../parts/formatting.js';
import { Link, Page, State } from '../parts/layout.js';
import { List } from '../parts/table.js';
import type { SectionProps } from '../section-props.js';
import { useSession } from '../session.js';
import { ReleasePage } from './release.js';

export default function Releases({ id }: SectionProps): ReactNode {
  const { time_zone } = useSession().tenant;
  if (id) return <ReleasePage id={id} />;
  return (
    <Page
      title="Releases"
      about="Draft a change to the menu, review it, and publish it to every location."
      actions={
        <ActionDialog
          label="Start a release"
          look="main"
          run={async (api, form) => {
            const rollout = form.choice('rollout', ['simultaneous', 'local_date']);
            const release = await api.call('POST /menu/releases', {
              body: { name: form.text('name'), effective_date: form.text('date'), rollout },
            });
            location.assign(addressOf('releases', release.id));
          }}
        >
          <TextInput name="name" label="Name" required data-autofocus />
          <TextInput
            name="date"
            type="date"
            label="In force from"
            required
            defaultValue={today(time_zone)}
          />
          <NativeSelect
            name="rollout"
            label="Rollout"
            data={[
              { value: 'simultaneous', label: 'Everywhere at once' },
              { value: 'local_date', label: 'As the date begins at each location' },
            ]}
          />
        </ActionDialog>
      }
    >
      <List
        title="Newest first"
        empty="No releases yet"
        load={(api, query) => api.call('GET /menu/releases', { query })}
        columns={{
          Release: (release) => (
            <Link to="releases" id={release.id}>
              {release.name}
            </Link>
          ),
          Status: (release) => <State is={release.status} />,
          'In force from': (release) => day(release.effective_date),
          Published: (release) => when(release.published_at),
        }}
      />
    </Page>
  );
}
