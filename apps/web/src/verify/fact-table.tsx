import { Card, Table, Title } from '@mantine/core';
import type { ReactNode } from 'react';

export type Fact = readonly [label: string, value: ReactNode];

export function FactTable({ title, rows }: { title: string; rows: readonly Fact[] }): ReactNode {
  if (rows.length === 0) return null;
  return (
    <Card>
      <Title order={2} size="h5" mb="xs">
        {title}
      </Title>
      <Table layout="fixed" fz="sm">
        <Table.Tbody>
          {rows.map(([label, value], at) => (
            <Table.Tr key={at}>
              <Table.Th w="34%" fw={500} scope="row">
                {label}
              </Table.Th>
              <Table.Td>{value}</Table.Td>
            </Table.Tr>
          ))}
        </Table.Tbody>
      </Table>
    </Card>
  );
}
