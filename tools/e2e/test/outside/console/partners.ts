import { verifyWebhook } from '@doorstep/sdk';
import { waitFor } from '@doorstep/testing';
import { HOME, PERSON } from '../../market.js';
import { listen, market, operator, page } from './setting.js';
import { act, button, check, dialog, go, link, row, secretOf, sees, submit } from './steps.js';

/** Does in the console what the reference provider would ask of the API. */
const BY_HAND = {
  'POST /providers': async ({ name, url }) => {
    await submit('Register a provider', { Name: name, URL: url, 'Sandbox URL': url });
    await button('Close').waitFor();
    const [id, call_secret, callback_secret] = await dialog().locator('pre').allInnerTexts();
    await button('Close').click();
    return { id, call_secret, callback_secret };
  },
  'PUT /providers/{id}/profile': async ({ categories, areas: [area] }) => {
    await link('Sample Bakery').click();
    await act('Set the profile', {
      Categories: categories.join(', '),
      Latitude: `${area.latitude}`,
      Longitude: `${area.longitude}`,
      Radius: `${area.radius_metres}`,
    });
  },
};

test('a provider is registered, given a profile, certified and launched', async () => {
  await go('Providers');
  const call = (route, input) => BY_HAND[route]?.(input.body) ?? operator.call(route, input);
  const client = { url: operator.url, call };
  const { id } = await market.start({ client, name: 'Sample Bakery', categories: ['bread'] });
  await act('Certify');
  await act('Launch', { 'Most legs a day': '40' });
  await button('Change the cap').waitFor();
  await check('launched', 'Idempotency');
  expect(await operator.get(`/providers/${id}`)).toMatchObject({
    stage: 'live',
    daily_cap: 40,
    profile: { categories: ['bread'], handoff_methods: ['pin'] },
  });
});

test('the chain’s own fleet is launched with a standing offer', async () => {
  await go('Providers');
  await button('Register a provider').click();
  await dialog().getByLabel('Name').fill('Our vans');
  await dialog().getByLabel('Kind').selectOption('fleet');
  await button('Register a provider', dialog()).click();
  await link('Our vans').click();
  const area = { Latitude: '39.1', Longitude: '-94.58', Radius: '9000' };
  await act('Set the profile', { Categories: 'meals', ...area, Fee: '2.50', Minutes: '35' });
  const id = page.url().split('/').at(-1);
  const { profile } = await operator.get(`/providers/${id}`);
  const theirs = { ...profile, categories: ['cakes', 'meals'] };
  await act('Edit the profile', { Minutes: '30' }, () =>
    operator.call('PUT /providers/{id}/profile', { path: { id }, body: theirs }),
  );
  expect((await operator.get(`/providers/${id}`)).profile).toEqual({
    ...theirs,
    standing_offer: { ...profile.standing_offer, eta_minutes: 30 },
  });
  await act('Certify');
  await act('Launch', { 'Most legs a day': '500' });
  await go('Providers');
  await row(/Our vans.*Live/i).waitFor();
});

test('after a rotation, a webhook is signed with the new secret and the old', async () => {
  const { url, posts } = await listen();
  await go('Webhooks');
  const old = await secretOf('Add an endpoint', { URL: url, 'Event types': 'delivery.created' });
  await link(url).click();
  const rotated = await secretOf('Rotate the secret');
  expect(rotated).not.toBe(old);
  await operator.post('/delivery-orders', { order_id: 'W-1', customer: PERSON, destination: HOME });
  const post = await waitFor('the post', () => posts.find(({ body }) => body.includes('W-1')));
  for (const secret of [old, rotated]) expect(() => verifyWebhook(post, [secret])).not.toThrow();
});

test('messages to customers go to a webhook, and then back to email', async () => {
  const { url, posts } = await listen();
  await go('Settings');
  const secret = await secretOf('Set a webhook', { URL: url });
  await sees(url);
  const { id } = await operator.post('/recipients', PERSON);
  await operator.post(`/recipients/${id}/send-code`);
  const post = await waitFor('the message', () => posts.find(({ body }) => body.includes(id)));
  expect(() => verifyWebhook(post, [secret])).not.toThrow();
  await act('Go back to email');
  await sees('Email, if a mail server is set');
  await expect(operator.get('/notification-webhook')).rejects.toMatchObject({ status: 404 });
  expect(page.troubles).toEqual([]);
});
