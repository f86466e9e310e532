// Sends one operation's sample with every kind of credential, and says which answers were wrong.
import { randomHex } from '@doorstep/kernel';
import { INNER_SERVICES } from '@doorstep/messages';
import { PRINCIPAL_HEADER, principalSigner, ROLES } from '@doorstep/service';
import { Api, ok } from '@doorstep/testing';
import { send, takesKeyInBody, targetOf } from './operations.js';
import { Tenant } from './tenant.js';

const TENANT_ROLES = ROLES.filter((role) => role !== 'admin' && role !== 'anonymous');
const BOUND_ROLES = ['driver', 'location', 'provider', 'customer'];
/** Doorstep's own ids, and those that `newHandle` makes. */
const IDS = /[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}|\b[A-Za-z]+-\d{5}\b/g;
const idsIn = (text) => text.match(IDS) ?? [];

export class AccessMatrix {
  cells = 0;
  /** Every id that the owner was shown, or that its samples hold. */
  private readonly owned = new Set();
  /** For each outsider, the ids that are its own or that it has stored itself. */
  private readonly known = { stranger: new Set(), neighbour: new Set() };
  /** The service behind the gateway that answers an operation, as the services themselves say. */
  readonly servedBy = new Map();
  stranger;
  private subjects;
  private deadKeys;

  constructor(
    private readonly world,
    private readonly sampleOf,
  ) {}

  async prepare(stranger?) {
    const { tenant } = this.world;
    for (const service of INNER_SERVICES) {
      const { stack } = tenant;
      const api = new Api(stack.service(service).url, () => stack.principalHeader(service));
      for (const [template, methods] of Object.entries(
        (await ok(api.get('~/internal/openapi'))).paths,
      )) {
        for (const verb of Object.keys(methods))
          this.servedBy.set(`${verb.toUpperCase()} ${template}`, service);
      }
    }
    this.stranger = stranger ?? (await Tenant.create(tenant.stack, tenant.mockUrl));
    const order = await tenant.newOrder();
    this.subjects = {
      neighbour: {
        driver: (await tenant.newDriver()).driverId,
        location: await tenant.newLocation(),
        provider: await tenant.newProvider(),
        link: order.link,
      },
      strangersLink: (await this.stranger.newOrder()).link,
    };
    for (const id of idsIn(JSON.stringify([tenant.id, order, this.subjects.neighbour]))) {
      this.known.neighbour.add(id);
    }
    const { driver, location, provider } = this.world;
    for (const subject of [driver, location, provider.id]) this.known.stranger.add(subject);
    const revoked = await tenant.post('/api-keys', { role: 'operator' });
    await tenant.client.call('DELETE /api-keys/{id}', { path: { id: revoked.id } });
    const { link } = this.world.order;
    this.deadKeys = {
      'a made-up key': `dsk_${randomHex(32)}`,
      'a revoked key': revoked.key,
      'an altered link': `${link.slice(0, -8)}${link.at(-8) === 'A' ? 'B' : 'A'}${link.slice(-7)}`,
    };
    for (const id of idsIn(JSON.stringify({ ...this.world, tenant: tenant.id, provider: null }))) {
      this.owned.add(id);
    }
    return this;
  }

  /** Those who must be refused go first, so the owner's success shows that they changed nothing. */
  async holesIn(operation) {
    const sample = await this.sampleOf(operation);
    const isOpen = operation.roles.includes('anyone');
    const keyless = await this.holesAtOwnPort(operation, sample);
    if (isOpen) return [...keyless, ...(await this.asAllowed(operation, sample, ROLES))];

    const refused = [...keyless, ...(await this.asRefused(operation, sample))];
    const outsiders = await this.asOutsiders(operation, sample);
    const allowed = await this.asAllowed(operation, sample, operation.roles);
    return [...refused, ...allowed, ...outsiders.flatMap((judge) => judge())];
  }

  private keyOf(role, sample, tenant = this.world.tenant) {
    const { driver, location, provider, order } = this.world;
    if (role === 'anonymous') return undefined;
    if (role === 'admin') return tenant.stack.adminKey;
    if (role === 'customer') return sample.link ?? order.link;
    return tenant.key(role, sample[role] ?? { driver, location, provider: provider.id }[role]);
  }

  private async ask(operation, sample, credential, url = this.world.tenant.stack.url) {
    this.cells++;
    return send(url, operation, sample, credential);
  }

  private async asAllowed(operation, first, roles) {
    const holes = [];
    for (const [n, role] of roles.entries()) {
      const sample = n === 0 || operation.method === 'GET' ? first : await this.sampleOf(operation);
      const answer = await this.ask(operation, sample, { key: await this.keyOf(role, sample) });
      const succeeded = answer.status < 300 && operation.statuses.includes(answer.status);
      if (!succeeded || sample.inVain?.test(answer.text))
        holes.push(hole(role, 'a success', answer));
      // An admin sees every tenant's, and what is open to all is nobody's.
      if (role === 'admin' || operation.roles.includes('anyone')) continue;
      for (const id of idsIn(answer.text)) this.owned.add(id);
    }
    return holes;
  }

  private async asRefused(operation, sample) {
    const cells = [['no key', undefined, 401]];
    for (const [who, key] of Object.entries(this.deadKeys)) cells.push([who, key, 401]);
    for (const role of ['admin', ...TENANT_ROLES]) {
      if (operation.roles.includes(role)) continue;
      // jDispatch has no code for a wrong role.
      const status = takesKeyInBody(operation) ? 401 : 403;
      cells.push([role, await this.keyOf(role, sample), status]);
    }
    const judged = cells.map(async ([who, key, status]) => {
      const answer = await this.ask(operation, sample, { key });
      return answer.status === status ? [] : [hole(who, status, answer)];
    });
    return (await Promise.all(judged)).flat();
  }

  /**
   * A stranger is of another tenant, with keys for subjects of the same ids as the owner's. A
   * neighbour is of this tenant, and bound to another subject. Leaks are judged once the owner's
   * answer is known.
   */
  private async asOutsiders(operation, sample) {
    // As JSON, a file's line break would run into the id that follows it.
    const body = typeof sample.body === 'string' ? sample.body : JSON.stringify(sample.body);
    const request = `${targetOf(operation, sample)} ${body}`;
    const namesByPath = operation.template.includes('{');
    const isCommand = operation.method !== 'GET';
    const namesByBody = isCommand && idsIn(request).some((id) => id.length === 36);
    const cells = [];
    for (const role of TENANT_ROLES) {
      const theirs = { ...sample, link: this.subjects.strangersLink };
      if (!operation.roles.includes(role)) continue;
      cells.push(['stranger', role, await this.keyOf(role, theirs, this.stranger)]);
      if (sample[role]) this.known.stranger.add(sample[role]);
      if (BOUND_ROLES.includes(role)) {
        cells.push(['neighbour', role, await this.keyOf(role, this.subjects.neighbour)]);
      }
    }

    const judges = [];
    for (const [kind, role, key] of cells) {
      const answer = await this.ask(operation, sample, { key });
      const { status } = answer;
      const [who, known] = [`a ${kind}'s ${role}`, this.known[kind]];
      if (isCommand && status < 300) for (const id of idsIn(request)) known.add(id);
      const refusals = kind === 'stranger' ? [404] : [403, 404];
      judges.push(() => {
        if (status === 200 && sample.inVain?.test(answer.text)) return [];
        if (namesByPath && !refusals.includes(status)) return [hole(who, refusals, answer)];
        const mustRefuse = namesByBody || (isCommand && kind === 'neighbour');
        if (status >= 500 || (mustRefuse && status < 400)) return [hole(who, 'a refusal', answer)];
        const leaked = idsIn(answer.text).filter(
          (id) => this.owned.has(id) && !known.has(id) && !request.includes(id),
        );
        return leaked.length > 0 ? [hole(who, `no sight of ${leaked[0]}`, answer)] : [];
      });
    }
    return judges;
  }

  async holesAtOwnPort(
    operation,
    sample,
    service = this.servedBy.get(`${operation.method} ${operation.template}`),
  ) {
    if (!service) return [];
    const { stack, id, operatorKey } = this.world.tenant;
    const who = { role: operation.roles[0].replace('anyone', 'operator'), tenantId: id };
    const real = stack.principalHeader(service, who)[PRINCIPAL_HEADER];
    const claims = real.split('.')[1];
    const forge = principalSigner(randomHex(32), service);
    const principal = (token) => ({ headers: { [PRINCIPAL_HEADER]: token } });
    const other = service === 'loyalty' ? 'delivery' : 'loyalty';
    const credentials = {
      nothing: {},
      'an API key': { key: operatorKey },
      'a wrong signature': principal(forge(JSON.parse(Buffer.from(claims, 'base64url')))),
      'no signature': principal(
        `${Buffer.from('{"alg":"none"}').toString('base64url')}.${claims}.`,
      ),
      "another service's principal": { headers: stack.principalHeader(other, who) },
    };
    const { url } = stack.service(service);
    const judged = Object.entries(credentials).map(async ([what, credential]) => {
      const answer = await this.ask(operation, sample, credential, url);
      return answer.status === 401 ? [] : [hole(`${what} at ${service}`, 401, answer)];
    });
    return (await Promise.all(judged)).flat();
  }
}

function hole(who, wanted, { status, text }) {
  return `${who}: wanted ${wanted}, got ${status} ${text.slice(0, 300)}`;
}
