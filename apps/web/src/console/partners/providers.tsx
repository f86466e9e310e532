import { NativeSelect, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { ActionDialog } from '../parts/action-dialog.js';
import { allChoices } from '../parts/all-choices.js';
import { duration, optionsOf, when, words } from '../parts/formatting.js';
import { Await, Copyable, Facts, Link, Page, Panel, State } from '../parts/layout.js';
import { List } from '../parts/table.js';
import type { SectionProps } from '../section-props.js';
import { LIVE_MS, useAnswer } from '../session.js';
import { type Provider, SetProfile } from './profile.js';

const KINDS = allChoices<Provider['kind']>()(['delivery', 'fleet', 'payment']);
const NEXT_STEPS: Readonly<Record<Provider['stage'], string>> = {
  registered: 'It needs a profile, and can then be certified.',
  discovered: 'It can be launched once it passes certification.',
  certified: 'It gets work once it is launched.',
  live: '',
  suspended: 'It gets no work until it is launched again.',
};

export default function Providers({ id }: SectionProps): ReactNode {
  if (id) return <ProviderPage id={id} />;
  return (
    <Page
      title="Providers"
      about="Others who deliver or take payment for you. Each is certified before it goes live."
      actions={<Register />}
    >
      <List
        title="Stage and health"
        empty="No providers yet"
        everyMs={3 * LIVE_MS}
        load={(api, query) => api.call('GET /provider-health', { query })}
        columns={{
          Provider: (health) => (
            <Link to="providers" id={health.provider_id}>
              {health.name}
            </Link>
          ),
          Stage: (health) => <State is={health.stage} />,
          'Failing since': (health) => when(health.failing_since),
          'Last problem': (health) => health.last_problem,
        }}
      />
    </Page>
  );
}

function Register(): ReactNode {
  return (
    <ActionDialog
      label="Register a provider"
      look="main"
      run={(api, form) =>
        api.call('POST /providers', {
          body: {
            name: form.text('name'),
            kind: form.choice('kind', KINDS),
            url: form.optional('url'),
            sandbox_url: form.optional('sandbox'),
          },
        })
      }
      show={({ id, call_secret, callback_secret }) =>
        (call_secret ?? callback_secret) && (
          <>
            Give these to the provider now. The secrets are not shown again.
            <Copyable label="Its id" text={id} />
            {call_secret && <Copyable label="Signs our calls" text={call_secret} />}
            {callback_secret && <Copyable label="Signs its callbacks" text={callback_secret} />}
          </>
        )
      }
    >
      <TextInput name="name" label="Name" required data-autofocus />
      <NativeSelect
        name="kind"
        label="Kind"
        description="A fleet is your own drivers, and needs no URL"
        data={optionsOf(KINDS)}
      />
      <TextInput name="url" label="URL" type="url" />
      <TextInput name="sandbox" label="Sandbox URL" type="url" />
    </ActionDialog>
  );
}

function ProviderPage({ id }: { id: string }): ReactNode {
  const path = { id };
  const answer = useAnswer(
    (api) =>
      Promise.all([
        api.call('GET /providers/{id}', { path }),
        api.call('GET /providers/{id}/health', { path }),
      ]),
    LIVE_MS,
  );
  return (
    <Await answer={answer}>
      {([provider, health]) => (
        <Page
          title={provider.name}
          about={
            <>
              <State is={provider.stage} /> {NEXT_STEPS[provider.stage]}
            </>
          }
          actions={<Actions provider={provider} />}
        >
          <Panel title="Details">
            <Facts
              of={{
                Id: id,
                Kind: words(provider.kind),
                URL: provider.url,
                Sandbox: provider.sandbox_url,
                'Daily cap': provider.daily_cap,
                Serves: provider.profile?.categories.join(', '),
              }}
            />
          </Panel>
          <Panel title="Health">
            <Facts
              of={{
                'Failing since': when(health.failing_since),
                'Last problem': health.last_problem,
                ...Object.fromEntries(
                  Object.entries(health.measures).map(([name, value]) => measure(name, value)),
                ),
              }}
            />
          </Panel>
          <List
            title="Certification"
            empty="Not run yet"
            everyMs={LIVE_MS}
            load={(api, query) => api.call('GET /providers/{id}/certifications', { path, query })}
            columns={{
              Run: (report) => when(report.created_at),
              Result: (report) => <State is={report.status} />,
              Checks: (report) =>
                report.checks.map(({ name, outcome, detail }) => (
                  <div key={name}>
                    <State is={outcome} /> <b>{words(name)}</b> {detail}
                  </div>
                )),
            }}
          />
        </Page>
      )}
    </Await>
  );
}

/** A measure's name ends in its unit. */
function measure(name: string, value: number | null): [string, string] {
  if (name.endsWith('_seconds')) return [words(name.replace(/_seconds$/, '')), duration(value)];
  const style = name.endsWith('_rate') ? 'percent' : 'decimal';
  return [words(name), value?.toLocaleString([], { style }) ?? '–'];
}

/** Only the steps that the provider's stage allows. */
function Actions({ provider }: { provider: Provider }): ReactNode {
  const { id, stage, daily_cap } = provider;
  const path = { id };
  return (
    <>
      {stage === 'live' && (
        <ActionDialog
          label="Suspend"
          look="plain"
          isGrave
          about="It gets no more work, and finishes what it has."
          run={(api) => api.call('POST /providers/{id}/suspend', { path })}
        />
      )}
      <SetProfile provider={provider} />
      {stage !== 'registered' && (
        <ActionDialog
          label="Certify"
          look={stage === 'discovered' ? 'main' : 'plain'}
          about="Runs the checks against the provider’s sandbox. One that fails them gets no more work."
          run={(api) => api.call('POST /providers/{id}/certifications', { path, body: {} })}
        />
      )}
      {stage !== 'registered' && stage !== 'discovered' && (
        <ActionDialog
          label={stage === 'live' ? 'Change the cap' : 'Launch'}
          look="main"
          run={(api, form) =>
            api.call('POST /providers/{id}/launch', {
              path,
              body: { daily_cap: form.number('cap') },
            })
          }
        >
          <TextInput
            name="cap"
            label="Most legs a day"
            type="number"
            required
            defaultValue={daily_cap ?? ''}
            data-autofocus
          />
        </ActionDialog>
      )}
    </>
  );
}
