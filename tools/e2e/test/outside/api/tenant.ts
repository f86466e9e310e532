// Makes things in one tenant through the public API. Each call makes a new one.
import { generateDeviceKey } from '@doorstep/receipt';
import { waitFor } from '@doorstep/testing';
import pg from 'pg';
import { HOME, Market, PERSON } from '../../market.js';
import { hireDriver } from '../../stories.js';

export const PRICING = { base_price: '12.50', cost_to_make: '4.00' };
export const NEW_ITEM = { name: 'Crème brûlée', category: 'dessert', pricing: PRICING };
export const ZONES = { zones: [{ name: 'Nearby', radius_metres: 3000, fee: '3.00' }] };
export const today = () => new Date().toISOString().slice(0, 10);
export const newPublicKey = () => generateDeviceKey().publicKey;

let made = 0;
/** An id of the kind that a caller chooses. */
export const newHandle = (kind) => `${kind}-${String(++made).padStart(5, '0')}`;

export class Tenant {
  readonly market;
  private readonly keys = new Map();

  constructor(
    readonly stack,
    readonly id,
    readonly operatorKey,
    /** Where every call that the product makes for this tenant goes. */
    readonly mockUrl,
  ) {
    this.market = new Market(stack, operatorKey);
  }

  static async create(stack, mockUrl) {
    const { body } = await stack.api(stack.adminKey).post('/tenants', { name: 'Sample tenant' });
    return new Tenant(stack, body.id, body.operator_key, mockUrl);
  }

  get client() {
    return this.market.client;
  }

  post(path, body?) {
    return this.client.post(path, body);
  }

  async make(path, body) {
    return (await this.post(path, body)).id;
  }

  /** The first row of a list, once it has one. */
  async first(path) {
    return (await this.market.until(path, ({ data }) => data.length > 0)).data[0];
  }

  async key(role, subject?) {
    if (role === 'operator') return this.operatorKey;
    const name = `${role} ${subject}`;
    if (!this.keys.has(name))
      this.keys.set(name, (await this.post('/api-keys', { role, subject })).key);
    return this.keys.get(name);
  }

  newDriver() {
    return hireDriver(this.client, newHandle('driver'));
  }

  orderTerms() {
    const customer = { ...PERSON, id: newHandle('customer') };
    return { order_id: newHandle('order'), customer, destination: HOME };
  }

  /** A delivery order, assigned if a driver is given, and then taken through `steps`. */
  async newOrder(driver_id?, ...steps) {
    const terms = this.orderTerms();
    const { id, tracking_url } = await this.post('/delivery-orders', terms);
    if (driver_id) await this.post(`/delivery-orders/${id}/assign`, { driver_id });
    for (const step of steps) {
      await this.post(`/delivery-orders/${id}/${step}`, step === 'cancel' ? { reason: 'No' } : {});
    }
    const link = tracking_url.split('/').at(-1);
    return { id, link, order_id: terms.order_id, customer_id: terms.customer.id };
  }

  /** An order on the road with a session, once Proximity has heard whose it is. */
  async atDoor(driverId) {
    const order = await this.newOrder(driverId, 'dispatch');
    const { order_id, customer_id } = order;
    const session = await this.post('/sessions', { order_id, customer_id });
    const driver = this.stack.api(await this.key('driver', driverId));
    await waitFor('the assignment', async () => {
      return (await driver.get(`/sessions?order_id=${order_id}`)).body.data.length > 0;
    });
    const door = { sessionId: session.session_id, token: session.ephemeral_token, counter: ++made };
    return { ...order, door };
  }

  async newAccount() {
    const id = await this.make('/loyalty/accounts', this.memberTerms());
    await this.post(`/loyalty/accounts/${id}/accruals`, { points: 100_000, reason: 'Welcome' });
    return id;
  }

  memberTerms() {
    const customer_id = newHandle('member');
    return { customer_id, name: PERSON.name, email: `${customer_id}@example.com` };
  }

  newItem() {
    return this.make('/menu/items', { ...NEW_ITEM, name: newHandle('Dish') });
  }

  /** A release that adds one new item, taken through `steps`. */
  async newRelease(...steps) {
    const item_id = await this.newItem();
    const id = await this.make('/menu/releases', { name: 'Winter', effective_date: today() });
    await this.post(`/menu/releases/${id}/items`, { item_id, action: 'add' });
    for (const step of steps) await this.post(`/menu/releases/${id}/${step}`);
    return { id, item_id };
  }

  newLocation() {
    return this.make('/locations', this.locationTerms());
  }

  /** A location with a place and zones. */
  async newRestaurant() {
    const location_id = await this.make('/locations', { ...this.locationTerms(), address: HOME });
    const path = { location_id };
    await waitFor('the zones', () =>
      this.client.call('PUT /delivery-zones/{location_id}', { path, body: ZONES }),
    );
    return location_id;
  }

  locationTerms() {
    return { id: newHandle('location'), name: 'North', time_zone: 'America/Chicago' };
  }

  newProvider() {
    return this.make('/providers', { name: 'North', url: this.mockUrl, sandbox_url: this.mockUrl });
  }

  /** A request whose one leg is on the road, with a provider that waits. */
  async newLeg() {
    const recipient = await this.market.recipient(['groceries']);
    const request = await this.market.order(recipient, { groceries: '20.00' });
    const leg = await this.market.reaches(request.legs[0], 'dispatched');
    return { id: leg.id, request: request.id, recipient };
  }

  /** For a state that no request brings about at once. */
  async query(service, sql, values) {
    const database = new pg.Client(this.stack.service(service).settings.DATABASE_URL);
    await database.connect();
    await database.query(sql, values).finally(() => database.end());
  }

  upstream(event_type, payload) {
    return { event_id: newHandle('event'), event_type, occurred_at: new Date(), payload };
  }
}
