/** In place of a delivery order's id, for a consent that was given when none was open. */
export const ANY_DELIVERY = '';

/** `givenFor` has the delivery order of each consent under one order id. */
export function consentCovers(
  givenFor: readonly string[],
  deliveryOrderId: string | null | undefined,
): boolean {
  return givenFor.some((id) => !deliveryOrderId || id === deliveryOrderId || id === ANY_DELIVERY);
}
