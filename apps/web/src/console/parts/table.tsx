import type { DoorstepClient } from '@doorstep/sdk';
import { Button, Group, NativeSelect, Table, Text, TextInput, VisuallyHidden } from '@mantine/core';
import { IconInbox, IconSearch } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import { Empty } from '../../shared/states.js';
import { useAnswer } from '../session.js';
import { FormValues } from './form-values.js';
import { optionsOf } from './formatting.js';
import { Await, Panel } from './layout.js';

const PAGE_SIZE = 25;

interface Shape<Row> {
  readonly title: string;
  readonly empty: string;
  /** For a list that is often empty and shares its page, where `empty` takes one line. */
  readonly isBrief?: boolean;
  readonly columns: Readonly<Record<string, (row: Row) => ReactNode>>;
  readonly rowActions?: (row: Row) => ReactNode;
}

interface Paging {
  readonly limit: number;
  readonly cursor?: string;
}

interface ListProps<Row> extends Shape<Row> {
  readonly load: (
    api: DoorstepClient,
    query: Paging,
  ) => Promise<{ data: Row[]; next_cursor: string | null }>;
  /** Whatever narrows `load`. When it changes, the list starts again from its first page. */
  readonly filter?: string;
  readonly everyMs?: number;
  readonly actions?: ReactNode;
}

const focus = (element: HTMLElement | null): void => element?.focus();

export function Rows<Row>(
  props: Shape<Row> & { rows: readonly Row[]; takesFocus?: boolean },
): ReactNode {
  const { title, empty, columns, rowActions, rows } = props;
  if (rows.length === 0 && props.isBrief)
    return (
      <Text size="sm" c="dimmed">
        {empty}
      </Text>
    );
  if (rows.length === 0) return <Empty icon={<IconInbox />} title={empty} />;
  return (
    <div
      className="rows"
      role="group"
      aria-label={title}
      tabIndex={0}
      ref={props.takesFocus ? focus : undefined}
    >
      <Table highlightOnHover verticalSpacing="xs" miw={Object.keys(columns).length * 120}>
        <Table.Thead>
          <Table.Tr>
            {Object.keys(columns).map((name) => (
              <Table.Th key={name}>{name}</Table.Th>
            ))}
            {rowActions && (
              <Table.Th>
                <VisuallyHidden>Actions</VisuallyHidden>
              </Table.Th>
            )}
          </Table.Tr>
        </Table.Thead>
        <Table.Tbody>
          {rows.map((row, index) => (
            <Table.Tr key={identityOf(row) ?? index}>
              {Object.entries(columns).map(([name, cell]) => {
                const content = cell(row);
                const isBlank = content == null || content === '';
                return (
                  <Table.Td key={name} data-label={name} data-blank={isBlank || undefined}>
                    <div>{isBlank ? '–' : content}</div>
                  </Table.Td>
                );
              })}
              {rowActions && (
                <Table.Td>
                  <Group gap={6} justify="flex-end" wrap="nowrap">
                    {rowActions(row)}
                  </Group>
                </Table.Td>
              )}
            </Table.Tr>
          ))}
        </Table.Tbody>
      </Table>
    </div>
  );
}

/** An open dialog must stay with its row when new rows arrive above it. */
function identityOf(row: unknown): string | undefined {
  return row && typeof row === 'object' && 'id' in row ? String(row.id) : undefined;
}

/** A list route, page by page. */
export function List<Row>(props: ListProps<Row>): ReactNode {
  return (
    <Panel title={props.title} actions={props.actions}>
      <Pages key={props.filter} {...props} />
    </Panel>
  );
}

function Pages<Row>(props: ListProps<Row>): ReactNode {
  const [cursors, setCursors] = useState<string[]>();
  return (
    <ListPage
      key={cursors?.length}
      {...props}
      cursors={cursors ?? []}
      isTurned={cursors !== undefined}
      onTurn={setCursors}
    />
  );
}

function ListPage<Row>(
  props: ListProps<Row> & {
    cursors: string[];
    isTurned: boolean;
    onTurn: (cursors: string[]) => void;
  },
): ReactNode {
  const { load, everyMs, cursors, onTurn } = props;
  const answer = useAnswer(
    (api) => load(api, { limit: PAGE_SIZE, cursor: cursors.at(-1) }),
    everyMs,
  );
  return (
    <Await answer={answer}>
      {({ data, next_cursor }) => (
        <>
          {/* Turning a page takes its button away, so the focus goes to the new rows. */}
          <Rows {...props} rows={data} takesFocus={props.isTurned} />
          {(cursors.length > 0 || next_cursor) && (
            <Group justify="flex-end" gap="xs">
              <Button
                variant="default"
                size="xs"
                disabled={cursors.length === 0}
                onClick={() => onTurn(cursors.slice(0, -1))}
              >
                Previous
              </Button>
              <Button
                variant="default"
                size="xs"
                disabled={!next_cursor}
                onClick={() => next_cursor && onTurn([...cursors, next_cursor])}
              >
                Next
              </Button>
            </Group>
          )}
        </>
      )}
    </Await>
  );
}

/** A choice among `options` or of them all, and the control that makes it. */
export function useFilter<T extends string>(
  label: string,
  options: readonly T[],
  first?: T,
): [T | undefined, ReactNode] {
  const [value, setValue] = useState(first);
  return [
    value,
    <NativeSelect
      key={label}
      aria-label={label}
      value={value ?? ''}
      data={[{ value: '', label: `${label}: all` }, ...optionsOf(options)]}
      onChange={({ target }) => setValue(options.find((option) => option === target.value))}
    />,
  ];
}

export function Search(props: {
  label: string;
  onSearch: (text: string | undefined) => void;
}): ReactNode {
  return (
    <form
      role="search"
      onSubmit={(event) => {
        event.preventDefault();
        props.onSearch(new FormValues(event.currentTarget).optional('text'));
      }}
    >
      <Group gap="xs" wrap="nowrap">
        <TextInput
          name="text"
          aria-label={props.label}
          placeholder={props.label}
          leftSection={<IconSearch size={16} />}
        />
        <Button type="submit" variant="default">
          Find
        </Button>
      </Group>
    </form>
  );
}
