import type { DoorstepClient } from '@doorstep/sdk';
import { Alert, Button, Input, NativeSelect, Stack, Text, TextInput } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { useAction } from '../../shared/hooks.js';
import { ActionDialog, Refusal } from '../parts/action-dialog.js';
import { Facts } from '../parts/layout.js';
import { useSession } from '../session.js';
import { ImportChanges, type ImportedRow } from './import-changes.js';

type ImportRoute =
  'POST /menu/items/import' | 'POST /locations/import' | 'POST /loyalty/accounts/import';
type Send = (api: DoorstepClient, isDryRun: boolean) => Promise<Report>;

interface Report {
  readonly dry_run: boolean;
  readonly created: number;
  readonly updated: number;
  readonly unchanged: number;
  readonly rows?: ImportedRow[];
  readonly ignored_columns: string[];
  readonly warnings: string[];
}

/** Checks a file with a dry run, and imports it only when asked again. */
export function Import({ route, what }: { route: ImportRoute; what: string }): ReactNode {
  return (
    <ActionDialog
      label="Check the file"
      opener="Import"
      title={`Import ${what}`}
      look="plain"
      about="A CSV or xlsx file with a row of headings. Nothing changes until you have seen what it would do."
      run={async (api, form) => {
        // Read once, so that what is imported is what was checked.
        const body = new Uint8Array(await form.file('file').arrayBuffer());
        const [decimal] = form.choices('decimal', ['point', 'comma']);
        const options = {
          decimal,
          sheet: form.optional('sheet'),
          encoding: form.optional('encoding'),
        };
        const send: Send = (client, isDryRun) =>
          client.call(route, { body, query: { ...options, dry_run: isDryRun ? 'true' : 'false' } });
        return { send, checked: await send(api, true) };
      }}
      show={(answer) => <Outcome {...answer} />}
    >
      <Input.Wrapper label="File" required id="import-file">
        <Input
          id="import-file"
          type="file"
          name="file"
          accept=".csv,.tsv,.txt,.xlsx"
          required
          variant="unstyled"
          data-autofocus
        />
      </Input.Wrapper>
      <NativeSelect
        name="decimal"
        label="Decimal mark"
        data={[
          { value: '', label: 'Tell from the file' },
          { value: 'point', label: 'Point (4.50)' },
          { value: 'comma', label: 'Comma (4,50)' },
        ]}
      />
      <TextInput name="sheet" label="Sheet" description="For a workbook with several" />
      <TextInput
        name="encoding"
        label="Encoding"
        description="Only if letters come out wrong, such as windows-1250"
      />
    </ActionDialog>
  );
}

function Outcome({ send, checked }: { send: Send; checked: Report }): ReactNode {
  const { api } = useSession();
  const [report, setReport] = useState(checked);
  const action = useAction();
  return (
    <Stack>
      <Text role="status" fw={600}>
        {report.dry_run ? 'The file is sound. Nothing has changed yet.' : 'The file is imported.'}
      </Text>
      <Facts
        of={{
          New: report.created,
          Changed: report.updated,
          Unchanged: report.unchanged,
          'Ignored columns': report.ignored_columns.join(', '),
        }}
      />
      {report.warnings.map((warning) => (
        <Alert key={warning} color="yellow">
          {warning}
        </Alert>
      ))}
      {report.dry_run && <ImportChanges rows={report.rows ?? []} />}
      <Refusal error={action.error} />
      {report.dry_run && (
        <Button
          loading={action.isBusy}
          onClick={() => action.run(() => send(api, false).then(setReport))}
        >
          Import it
        </Button>
      )}
    </Stack>
  );
}
