import type { Schemas } from '@doorstep/sdk';
import { NativeSelect } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { Download } from '../parts/action-dialog.js';
import { day, duration, words } from '../parts/formatting.js';
import { Await, Page, Panel, Totals } from '../parts/layout.js';
import { Rows } from '../parts/table.js';
import { all, useAnswer } from '../session.js';
import { useDriverName } from './driver-select.js';
import { TimeChart } from './time-chart.js';

type Figures = Schemas['DeliveryFigures'];

const GROUPINGS = ['day', 'driver', 'branch', 'customer'] as const;
const startOf = (days: number): string => new Date(Date.now() - days * 86_400_000).toISOString();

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
  const driverName = useDriverName();
  const nameOf = ({ key }: Figures): string => {
    if (key === null) return 'None';
    if (query.by === 'day') return day(key, false);
    return (query.by === 'driver' && driverName(key)) || key;
  };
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
              <TimeChart
                columns={rows.map((row) => ({
                  name: nameOf(row),
                  toLeaveSeconds: row.median_processing_seconds,
                  toDoorSeconds: row.median_delivery_seconds,
                }))}
              />
            )}
            <Panel title="Figures">
              <Rows
                title="Figures"
                empty="No trip ended in this period"
                rows={rows}
                columns={{
                  [words(query.by)]: nameOf,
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
