import { backlogOf } from './services.js';

const OUTBOX = 'doorstep_outbox_age_seconds 0';
const LAG = 'doorstep_consumer_lag_records{topic="a"} 0';
const HEALTH = 'doorstep_health_check_failing{check="database"} 0';
const BEHIND = 'doorstep_consumer_lag_records{topic="b"} 10';
const UNREAD = '# TYPE doorstep_consumer_lag_records gauge';

test.each([
  ['all at zero is caught up', 'delivery', [OUTBOX, LAG, HEALTH], []],
  ['lag on one topic is a backlog', 'delivery', [OUTBOX, LAG, BEHIND, HEALTH], [BEHIND]],
  ['a service with no consumer has no lag', 'menu-management', [OUTBOX, UNREAD, HEALTH], []],
  [
    'a gauge that could not be read is not zero',
    'delivery',
    [OUTBOX, UNREAD, HEALTH],
    ['delivery reports no doorstep_consumer_lag_records'],
  ],
])('%s', async (_, name, lines, backlog) => {
  expect(await backlogOf({ metricsOf: async () => lines.join('\n') }, { name })).toEqual(backlog);
});
