import { onlineOrderSubmitted, tablePaymentProcessed } from './upstream.js';

const bill = { tableOrderId: '10\u200e02', orderPayment: { paymentAmount: 20, tipAmount: 'n/a' } };

test('a payment survives its bad optional fields, and reads the same a second time', () => {
  const read = tablePaymentProcessed.payload.parse({ ...bill, processedAt: 'noon', customerId: 7 });
  expect(read).toMatchObject({
    tableOrderId: '1002',
    customerId: '7',
    orderPayment: { paymentAmount: 20 },
    unreadFields: [
      { field: 'orderPayment.tipAmount', sent: 'n/a' },
      { field: 'processedAt', sent: 'noon' },
    ],
  });
  const sent = JSON.stringify(read);
  expect(JSON.stringify(tablePaymentProcessed.payload.parse(JSON.parse(sent)))).toBe(sent);
});

test('a bad required field is still refused by its name', () => {
  const { error } = tablePaymentProcessed.payload.safeParse({
    ...bill,
    orderPayment: { paymentAmount: -1 },
  });
  expect(error.issues.map(({ path }) => path.join('.'))).toEqual(['orderPayment.paymentAmount']);
});

test('a part of the wrong shape is left out whole', () => {
  const sent = { onlineOrderId: 1, deliveryAddress: '1 Elm Street', orderCartItems: ['Ribs'] };
  expect(onlineOrderSubmitted.payload.parse(sent).unreadFields).toMatchObject([
    { field: 'deliveryAddress', sent: '1 Elm Street' },
    { field: 'orderCartItems.0', sent: 'Ribs' },
  ]);
});
