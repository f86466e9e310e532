/** Without a dialable form, the digits before any extension or remark are the best guess. */
export function callLink(customer: {
  phone: string | null;
  phone_dialable?: string | null;
}): string | null {
  const guess = /\+?\d[\d\s().-]*/.exec(customer.phone ?? '')?.[0].replace(/[^\d+]/g, '');
  const number = customer.phone_dialable ?? guess;
  return number ? `tel:${number}` : null;
}
