import { instant, text } from '@doorstep/kernel';
import { auditRecord } from '@doorstep/receipt';
import { pageQuery } from '@doorstep/service';
import { z } from 'zod';

const filters = {
  correlation_id: text(200).optional(),
  subject_id: text(200).optional().describe("Any of an entry's ids"),
  order_id: text(200).optional(),
  recipient_id: text(200).optional(),
  event_type: text(100).optional(),
  from: instant.optional(),
  to: instant.optional().describe('Exclusive'),
};

export const auditQuery = pageQuery(z.guid()).extend({
  ...filters,
  order: z.enum(['oldest', 'newest']).default('oldest').describe('Which come first'),
});
export type AuditQuery = z.output<typeof auditQuery>;

export const exportQuery = z.object({
  ...filters,
  format: z.enum(['csv', 'ndjson']).default('csv'),
});
export type ExportQuery = z.output<typeof exportQuery>;

export const auditEntry = z.object(auditRecord.shape).meta({ id: 'AuditEntry' });
