import { Api, dumpDatabase, ok, outcome, TestService } from '@doorstep/testing';
import { createSigner } from 'fast-jwt';
import { platformPrincipal, PRINCIPAL_HEADER, principalSigner } from '../src/index.js';
import { notes, refuseIt, textsIn, trouble } from './notes/notes-service.js';

let service, operator;
beforeAll(async () => {
  service = await TestService.start(notes);
  operator = service.as('operator');
});
afterAll(() => service.stop());

describe.each(['transaction', 'statement'])('a change made as a %s', (kind) => {
  const path = `/notes/${kind}`;
  const keyed = (key) => ({ 'idempotency-key': `${kind} ${key}` });
  const traces = async (text) => ({
    rows: (await textsIn(service.pool)).filter((saved) => saved === text).length,
    events: (await service.published()).filter((event) => event.payload.text === text).length,
  });

  test('is published in an envelope that says who and why', async () => {
    const headers = { ...keyed('envelope'), 'x-correlation-id': 'trace-1' };
    await ok(service.as('operator', { keyId: 'key-1' }).post(path, { text: 'hello' }, headers));
    expect((await service.published()).at(-1)).toEqual({
      event_id: expect.stringMatching(/^[0-9a-f-]{36}$/),
      event_type: 'note.written',
      schema_version: 1,
      tenant_id: service.tenantId,
      correlation_id: 'trace-1',
      idempotency_key: `${kind} envelope`,
      occurred_at: expect.stringMatching(/Z$/),
      actor: { role: 'operator', id: 'key-1' },
      payload: { text: 'hello' },
    });
  });

  test('happens once when twenty requests share a key, and its answer is stored sealed', async () => {
    const text = `${kind} race`;
    const answers = await Promise.all(
      Array.from({ length: 20 }, () => ok(operator.post(path, { text }, keyed('race')))),
    );
    expect(new Set(answers.map((answer) => answer.secret)).size).toBe(1);
    expect(await traces(text)).toEqual({ rows: 1, events: 1 });
    const dump = await dumpDatabase(service.pool);
    expect(dump).not.toContain(answers[0].secret);
    expect(dump).not.toContain(Buffer.from(answers[0].secret).toString('hex'));
  });

  test('is answered as before after a restart, even if it would now be refused', async () => {
    const text = `${kind} repeat`;
    const first = await ok(operator.post(path, { text, mood: 'calm' }, keyed('repeat')));
    trouble.set(text, refuseIt);
    await service.restart();
    expect(await ok(operator.post(path, { mood: 'calm', text }, keyed('repeat')))).toEqual(first);
  });

  test('cannot reuse a key for another body, or reach the answer of another caller', async () => {
    const first = await ok(operator.post(path, { text: 'mine' }, keyed('reuse')));
    expect(await outcome(operator.post(path, { text: 'other' }, keyed('reuse')))).toEqual([
      422,
      'idempotency_key_reused',
    ]);
    const theirs = await ok(service.as('operator').post(path, { text: 'mine' }, keyed('reuse')));
    expect(theirs.secret).not.toBe(first.secret);
  });

  test('leaves no row, event or claim when it is refused', async () => {
    const text = `${kind} refused`;
    trouble.set(text, refuseIt);
    const { body } = await operator.post(path, { text }, keyed('refused'));
    expect(body).toMatchObject({ status: 409, detail: 'Refused because of its {tone}.' });
    expect(await traces(text)).toEqual({ rows: 0, events: 0 });
    await ok(operator.post(path, { text: 'corrected' }, keyed('refused')));
  });
});

describe('access', () => {
  test('a route that declares no role is closed to every role', async () => {
    for (const role of ['admin', 'operator', 'driver']) {
      expect(await outcome(service.as(role).get('/notes/forgotten'))).toEqual([403, 'forbidden']);
    }
  });

  test('the role is checked before the body is read', async () => {
    const post = (role) => outcome(service.as(role).post('/notes/statement', '{broken'));
    expect(await post('anonymous')).toEqual([401, 'key_required']);
    expect(await post('auditor')).toEqual([403, 'forbidden']);
  });

  test('even an open route needs a fresh principal that the gateway signed for this service', async () => {
    const key = service.environment.PRINCIPAL_SECRET;
    const admin = platformPrincipal('admin');
    const statusWith = async (token) =>
      (await new Api(service.url).get('/notes/open', { [PRINCIPAL_HEADER]: token })).status;
    expect(await statusWith(principalSigner(key, 'delivery')(admin))).toBe(200);
    for (const token of [
      '',
      principalSigner('x'.repeat(32), 'delivery')(admin),
      principalSigner(key, 'proximity')(admin),
      createSigner({ key, aud: 'delivery' })(admin),
      createSigner({
        key,
        aud: 'delivery',
        expiresIn: 30_000,
        clockTimestamp: Date.now() - 60_000,
      })(admin),
      createSigner({ algorithm: 'none', aud: 'delivery', expiresIn: 30_000 })(admin),
    ]) {
      expect(await statusWith(token)).toBe(401);
    }
  });
});

describe('bad input', () => {
  test('a problem document lists the fields at fault', async () => {
    const { headers, body } = await operator.post('/notes/statement', { text: 'a\0', mood: 1 });
    expect(headers.get('content-type')).toMatch(/^application\/problem\+json/);
    expect(body).toMatchObject({
      status: 400,
      code: 'invalid_request',
      error: body.detail,
      correlation_id: headers.get('x-correlation-id'),
      errors: [
        { field: 'text', message: expect.stringContaining('NUL') },
        { field: 'mood', message: 'must be a string' },
      ],
    });
  });

  test.each([
    ['broken JSON', '{"text":', {}, 400, 'not valid JSON'],
    ['deep nesting', '['.repeat(100_000), {}, 400, 'deeper than 32'],
    ['Latin-1', Buffer.from('{"text":"é"}', 'latin1'), {}, 400, 'not valid UTF-8'],
    ['a list', '[]', {}, 400, 'must be an object'],
    ['no body', undefined, {}, 400, 'text is required'],
    ['too large a body', JSON.stringify({ text: 'x'.repeat(2 ** 20) }), {}, 413, '1048576 bytes'],
    [
      'a form',
      'text=a',
      { 'content-type': 'application/x-www-form-urlencoded' },
      415,
      'application/json',
    ],
    ['a nonsense type', '{}', { 'content-type': ';' }, 415, 'application/json'],
    ['too long a key', { text: 'a' }, { 'idempotency-key': 'k'.repeat(256) }, 400, '1 to 255'],
  ])('%s is refused with its cause', async (_, body, headers, status, cause) => {
    const answer = await operator.post('/notes/statement', body, headers);
    expect(answer.body).toMatchObject({ status, detail: expect.stringContaining(cause) });
  });

  test('a client that is still sending too large a body is not hung up on', async () => {
    const { status, headers } = await operator.post('/notes/statement', 'x'.repeat(2 ** 23));
    expect([status, headers.get('connection')]).toEqual([413, null]);
  });

  test('a body with a byte-order mark reads as one without', async () => {
    await ok(operator.post('/notes/statement', '\ufeff{"text":"marked"}'));
    expect(await textsIn(service.pool)).toContain('marked');
  });

  test('a broken or unknown path is a problem document too', async () => {
    expect(await outcome(operator.get('/notes/%E0%A4'))).toEqual([400, 'malformed_request']);
    expect(await outcome(operator.post('/nowhere', '{'))).toEqual([404, 'not_found']);
  });

  test('a fault gives nothing away', async () => {
    trouble.set('bug', () => Promise.reject(new Error('the inner workings')));
    const { body } = await operator.post('/notes/transaction', { text: 'bug' });
    expect(body.code).toBe('internal_error');
    expect(JSON.stringify(body)).not.toContain('inner workings');
  });
});
