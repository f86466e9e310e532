// The private port through which services learn a tenant's settings. It is not in the catalogue of
// published events: it also repeats what has not changed, which is no news to a webhook.
import { z } from 'zod';
import { defineEvent } from './event.js';
import { tenantSettings } from './gateway.js';
import { TOPICS } from './topology.js';

export const tenantSettingsAnnounced = defineEvent({
  type: 'tenant_settings.announced',
  topic: TOPICS.tenantSettings,
  summary: "A tenant's settings as they now stand.",
  payload: tenantSettings.extend({ version: z.int() }),
  key: (payload) => payload.tenant_id,
});
