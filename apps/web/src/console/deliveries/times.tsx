import type { Schemas } from '@doorstep/sdk';
import { Box, Group, NativeSelect, SimpleGrid, Text } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { Download } from '../parts/act.js';
import { Await, Page, Panel, Totals } from '../parts/layout.js';
import { Rows } from '../parts/table.js';
import { words } from '../parts/words.js';
import { all, useAnswer } from '../session.js';

type Figures = Schemas['DeliveryFigures'];

const GROUPINGS = ['day', 'driver', 'branch', 'customer'] as const;
const MAX_BARS = 31;
const startOf = (days: number): string => new Date(Date.now() - days * 86_400_000).toISOString();

function duration(seconds: number | null): string {
  if (seconds === null) return '–';
  return seconds < 90 ? `${Math.round(seconds)} s` : `${(seconds / 60).toFixed(1)} min`;
}

export default function Times(): ReactNode {
  const [by, setBy] = useState<(typeof GROUPINGS)[number]>('day');
  const [from, setFrom] = useState(() => startOf(7));
  return (
    <Page
      title="Delivery times"
      about="From the order to the departure, and from there to the door."
      actions={
        <>
          <NativeSelect
            aria-label="Period"
            defaultValue="7"
            onChange={({ target }) => setFrom(startOf(Number(target.value)))}
            data={['7', '30', '90'].map((value) => ({ value, label: `Last ${value} days` }))}
          />
          <NativeSelect
            aria-label="Grouping"
            value={by}
            onChange={({ target }) => setBy(GROUPINGS[target.selectedIndex] ?? 'day')}
            data={GROUPINGS.map((value) => ({ value, label: `By ${value}` }))}
          />
          <Download label="Export trips" path={`/figures/extract?from=${from}`} name="trips.csv" />
        </>
      }
    >
      <Charts key={by + from} by={by} from={from} />
    </Page>
  );
}

function Charts(query: { by: (typeof GROUPINGS)[number]; from: string }): ReactNode {
  const answer = useAnswer((api) =>
    all(api.each('GET /figures', { query: { ...query, limit: 1000 } })),
  );
  return (
    <Await answer={answer}>
      {(rows) => {
        const sum = (of: 'delivered' | 'failed' | 'short' | 'road_seconds'): number =>
          rows.reduce((total, row) => total + row[of], 0);
        return (
          <>
            <Totals
              of={{
                Delivered: sum('delivered'),
                Failed: sum('failed'),
                'With a shortfall': sum('short'),
                'On the road': duration(sum('road_seconds')),
              }}
            />
            {rows.length > 0 && (
              <SimpleGrid cols={{ base: 1, md: 2 }}>
                <Bars title="Median time to leave" rows={rows} of="median_processing_seconds" />
                <Bars title="Median time to the door" rows={rows} of="median_delivery_seconds" />
              </SimpleGrid>
            )}
            <Panel title="Figures">
              <Rows
                title="Figures"
                empty="No trip ended in this period"
                rows={rows}
                columns={{
                  [words(query.by)]: (row: Figures) => row.key,
                  Delivered: (row) => row.delivered,
                  Failed: (row) => row.failed,
                  'Mean to the door': (row) => duration(row.mean_delivery_seconds),
                  '90% within': (row) => duration(row.p90_delivery_seconds),
                  'Per hour': (row) => row.deliveries_per_hour?.toFixed(1),
                }}
              />
            </Panel>
          </>
        );
      }}
    </Await>
  );
}

/** Each bar has its figure beside it in words, so the chart needs no eyes. */
function Bars(props: {
  title: string;
  rows: Figures[];
  of: keyof Figures & `median_${string}`;
}): ReactNode {
  const rows = props.rows.slice(-MAX_BARS);
  const longest = Math.max(1, ...rows.map((row) => row[props.of] ?? 0));
  return (
    <Panel
      title={props.title}
      actions={rows.length < props.rows.length && `The last ${MAX_BARS} rows`}
    >
      {rows.map((row) => (
        <Group key={row.key} gap="sm" wrap="nowrap">
          <Text size="sm" w={104} truncate>
            {row.key ?? 'None'}
          </Text>
          <Box flex={1} bg="gray.1" bdrs="sm">
            <Box h={18} bg="door.5" bdrs="sm" w={`${(100 * (row[props.of] ?? 0)) / longest}%`} />
          </Box>
          <Text size="sm" w={68} ta="right" fw={500}>
            {duration(row[props.of])}
          </Text>
        </Group>
      ))}
    </Panel>
  );
}
