import type { RefusalTable } from '@doorstep/service';
import type { PlaceRefusal } from './locations/domain/place.js';
import type { ReleaseRefusal } from './releases/domain/release.js';

type OtherRefusal =
  | 'menu.item_not_found'
  | 'menu.release_not_found'
  | 'menu.release_not_in_force'
  | 'menu.too_many_items'
  | 'menu.too_many_adjustments'
  | 'menu.unknown_location'
  | 'menu.sold_out_in_the_past'
  | 'location.not_found'
  | 'location.already_exists';

const REDO = 'Create a release with copy_of set to this one, and review that.';

export const refusals: RefusalTable<ReleaseRefusal | PlaceRefusal | OtherRefusal> = {
  'menu.item_not_found': { status: 404, message: 'There is no item {item_id}.' },
  'menu.item_retired': {
    status: 409,
    message: '{item} ({item_id}) is retired. A release can only remove it.',
  },
  'menu.item_not_on_menu': {
    status: 409,
    message: '{item} ({item_id}) is on no published menu, so its action must be add, not {action}.',
  },
  'menu.too_many_items': { status: 409, message: 'A {whole} holds at most {limit} items.' },
  'menu.unknown_location': {
    status: 400,
    field: 'location_ids',
    message: 'There is no location {location_id}. Add it first.',
  },
  'menu.release_not_found': { status: 404, message: 'There is no such release.' },
  'menu.release_wrong_status': {
    status: 409,
    message: 'The release is {status}, and only one that is {needed} can be {action}.',
  },
  'menu.release_empty': {
    status: 409,
    message: 'The release is empty. Add an item before finalizing it.',
  },
  'menu.release_conflict': {
    status: 409,
    message: `Since this release was finalized, {item} was changed by {cause} "{release}" ({release_id}). ${REDO}`,
  },
  'menu.release_out_of_order': {
    status: 409,
    message:
      '"{release}" ({release_id}) changes {item} on {effective_date}, after this release would, ' +
      'and so would undo it. Choose a later date, or roll that one back first.',
  },
  'menu.release_built_on': {
    status: 409,
    message: 'The later release "{release}" ({release_id}) builds on this one. Roll it back first.',
  },
  'menu.release_not_in_force': {
    status: 409,
    field: 'release_id',
    message: 'That release has not taken effect at this location, so it cannot be acknowledged.',
  },
  'menu.too_many_adjustments': {
    status: 409,
    message: 'A location has at most {limit} overrides and sold-out items. Clear one first.',
  },
  'menu.sold_out_in_the_past': {
    status: 400,
    field: 'until',
    message: 'The time in until has passed. Send the time when the item is back.',
  },
  'location.not_found': { status: 404, message: 'There is no location {location_id}.' },
  'location.address_incomplete': {
    status: 400,
    field: 'address',
    message: 'The location has no address yet, so send its street and city too.',
  },
  'location.already_exists': {
    status: 409,
    field: 'id',
    message: 'There is already a location {location_id}.',
  },
};
