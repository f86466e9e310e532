import { dialable, phoneDigits, searchable, searchWords } from '@doorstep/kernel';
import type { OrderDetails } from '../../orders/domain/delivery-order.js';

type Searched = Pick<
  OrderDetails,
  'orderId' | 'customerName' | 'street' | 'customerPhone' | 'customerPhoneDialable'
>;

export function searchTextOf(order: Searched): string {
  const texts = [order.orderId, order.customerName, order.street, order.customerPhone];
  const phones = [order.customerPhone, order.customerPhoneDialable];
  return [
    ...texts.map((text) => searchable(text ?? '')),
    ...phones.map((phone) => phoneDigits(phone ?? '')),
  ].join('\n');
}

const LIKE_A_PHONE = /^[\p{Nd} +()./-]+$/u;
const LEAST_PHONE_DIGITS = 3;

/** The ways in which a query can match. Each is a list of parts that must all be in the text. */
export function readingsOf(query: string, country: string | null): string[][] {
  const plain = searchable(query);
  const digits = LIKE_A_PHONE.test(plain) ? phoneDigits(plain) : '';
  const whole = dialable(query, country) ?? '';
  // The same phone may have been typed with its country's code, or with a trunk 0 in its place.
  const national = /[ +()]|^0\d{6}/.test(plain) ? digits.replace(/^0+/, '') : '';
  const phones = [digits, national, phoneDigits(whole)].filter(
    (each) => each.length >= LEAST_PHONE_DIGITS,
  );
  return [digits ? [plain] : searchWords(query), ...phones.map((phone) => [phone])];
}
