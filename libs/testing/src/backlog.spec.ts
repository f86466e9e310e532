import { backlogOf } from './backlog.js';

const OUTBOX = 'doorstep_outbox_age_seconds 1.5';
const HEALTH = 'doorstep_health_check_failing{check="database"} 0';
const UNREAD = '# TYPE doorstep_consumer_lag_records gauge';
const lag = (topic, records) => `doorstep_consumer_lag_records{topic="${topic}"} ${records}`;

const backlogIn = (pages) =>
  backlogOf({
    replicas: Object.keys(pages).map((name) => ({ name, id: `${name}-1` })),
    metricsOf: async ({ name }) => [OUTBOX, HEALTH, ...pages[name]].join('\n'),
  });

test("a replica's topics add up, and the replica that is furthest behind counts", async () => {
  const pages = { delivery: [lag('a', 3), lag('b', 10)], loyalty: [lag('c', 12)] };
  expect(await backlogIn(pages)).toEqual({ outboxSeconds: 1.5, lagRecords: 13, failingChecks: 0 });
});

test('a service with no consumer has no lag', async () => {
  expect((await backlogIn({ 'menu-management': [UNREAD] })).lagRecords).toBe(0);
});

test('a gauge that could not be read is not zero', async () => {
  await expect(backlogIn({ delivery: [UNREAD] })).rejects.toThrow(
    'delivery-1 reports no consumer_lag_records',
  );
});
