import type { CircleMarker, Direction, Map as LeafletMap, PointTuple } from 'leaflet';

export interface Labelled {
  readonly marker: CircleMarker;
  readonly label: HTMLElement;
}

const SIDES: readonly (readonly [Direction, offset: PointTuple])[] = [
  ['top', [0, -8]],
  ['bottom', [0, 8]],
  ['right', [8, 0]],
  ['left', [-8, 0]],
];
/** Each try makes the browser lay the map out, and more labels than this hide it anyway. */
const MAX_LABELS = 20;

const meet = (a: DOMRect, b: DOMRect): boolean =>
  a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;

const holds = (frame: DOMRect, box: DOMRect): boolean =>
  box.left >= frame.left &&
  box.right <= frame.right &&
  box.top >= frame.top &&
  box.bottom <= frame.bottom;

/** Puts each label on a side of its pin where it covers nothing. The rest show under the pointer. */
export function placeLabels(map: LeafletMap, pins: readonly Labelled[]): void {
  const frame = map.getContainer().getBoundingClientRect();
  const taken = [
    ...pins.flatMap(({ marker }) => marker.getElement() ?? []),
    ...map.getContainer().querySelectorAll('.leaflet-control'),
  ].map((element) => element.getBoundingClientRect());

  for (const [index, { marker, label }] of pins.entries()) {
    const fits = ([direction, offset]: (typeof SIDES)[number]): boolean => {
      marker.unbindTooltip().bindTooltip(label, { permanent: true, direction, offset });
      const box = marker.getTooltip()?.getElement()?.getBoundingClientRect();
      if (!box || !holds(frame, box) || taken.some((other) => meet(box, other))) return false;
      taken.push(box);
      return true;
    };
    if (index >= MAX_LABELS || !SIDES.some(fits)) marker.unbindTooltip().bindTooltip(label);
  }
}
