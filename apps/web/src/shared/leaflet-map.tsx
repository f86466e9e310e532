import 'leaflet/dist/leaflet.css';
import type { Position } from '@doorstep/kernel';
import type { Schemas } from '@doorstep/sdk';
import * as leaflet from 'leaflet';
import { type ReactNode, useEffect, useRef } from 'react';
import { placeLabels } from './map-labels.js';

export interface Pin extends Position {
  readonly label: string;
  readonly kind: 'door' | 'driver' | 'restaurant';
  /** The map does not widen to show it, unless it has nothing else to show. */
  readonly isBackdrop?: boolean;
}

export type Area = { readonly colour?: string; readonly isFaint?: boolean } & (
  | { readonly centre: Position; readonly radiusMetres: number }
  | { readonly polygon: NonNullable<Schemas['DeliveryZones']['zones'][number]['polygon']> }
);

export interface MapProps {
  readonly label: string;
  readonly height: number;
  readonly pins: readonly Pin[];
  readonly trail?: readonly Position[];
  /** The first is drawn on top. */
  readonly areas?: readonly Area[];
  /** The places that were picked so far. */
  readonly corners?: readonly Position[];
  readonly maxFitZoom?: number;
  readonly onPick?: (position: Position) => void;
}

const COLOURS = { door: '#0b5d4e', driver: '#1c6fc4', restaurant: '#b45309' };
/** A driver at the door is drawn inside the door's pin, not over it. */
const RADII = { door: 9, driver: 7, restaurant: 11 };

const at = ({ latitude, longitude }: Position): leaflet.LatLngTuple => [latitude, longitude];

/** Leaflet reads a string as HTML, so text reaches it inside an element. */
const asText = (textContent: string): HTMLElement =>
  Object.assign(document.createElement('span'), { textContent });

function shapeOf(area: Area): leaflet.Layer {
  const style = {
    color: area.colour ?? COLOURS.door,
    weight: 2,
    fillOpacity: area.isFaint ? 0 : 0.12,
    dashArray: area.isFaint ? '6' : undefined,
    className: 'area',
    interactive: false,
  };
  return 'polygon' in area
    ? leaflet.geoJSON(area.polygon, { style, interactive: false })
    : leaflet.circle(at(area.centre), { ...style, radius: area.radiusMetres });
}

export default function LeafletMap(props: MapProps): ReactNode {
  const { label, height, pins, trail, areas, corners, maxFitZoom = 16, onPick } = props;
  const element = useRef<HTMLDivElement>(null);
  const drawn = useRef<{ map: leaflet.Map; isMoved: boolean }>(null);

  useEffect(() => {
    if (!element.current) return undefined;
    const map = leaflet
      .map(element.current, {
        attributionControl: false,
        scrollWheelZoom: false,
        fadeAnimation: false,
        zoomSnap: 0.25,
      })
      .setView([0, 0], 1);
    const tiles = document.querySelector<HTMLMetaElement>('meta[name=map-tiles]');
    if (tiles?.content) {
      leaflet.tileLayer(tiles.content, { maxZoom: 19, referrerPolicy: 'origin' }).addTo(map);
      const credit = asText(tiles.dataset.credit ?? '').innerHTML;
      leaflet.control.attribution({ prefix: false }).addAttribution(credit).addTo(map);
    }
    leaflet.control.scale().addTo(map);
    const state = { map, isMoved: false };
    element.current.addEventListener('pointerdown', () => (state.isMoved = true));
    drawn.current = state;
    return () => void map.remove();
  }, []);

  useEffect(() => {
    if (!drawn.current) return undefined;
    const state = drawn.current;
    const { map } = state;
    const labelled = pins.map((pin) => ({
      label: asText(pin.label),
      marker: leaflet.circleMarker(at(pin), {
        radius: RADII[pin.kind],
        color: 'white',
        weight: 2,
        fillColor: COLOURS[pin.kind],
        fillOpacity: 1,
      }),
    }));
    const line = leaflet.polyline((trail ?? []).map(at), {
      color: COLOURS.driver,
      opacity: 0.6,
      className: 'trail',
    });
    const markers = labelled
      .map(({ marker }) => marker)
      .sort((a, b) => b.getRadius() - a.getRadius());
    const shapes = (areas ?? []).map(shapeOf).reverse();
    const dots = (corners ?? []).map((corner) =>
      leaflet.circleMarker(at(corner), {
        radius: 4,
        color: COLOURS.door,
        fillOpacity: 1,
        interactive: false,
      }),
    );
    const layer = leaflet.featureGroup([...shapes, line, ...markers, ...dots]).addTo(map);
    const main = pins.filter((pin) => !pin.isBackdrop).map(at);
    const hasBoth = main.length > 0 && main.length < pins.length;
    const bounds = hasBoth ? leaflet.latLngBounds(main) : layer.getBounds();
    const fit = (): void => {
      if (!state.isMoved && bounds.isValid())
        map.fitBounds(bounds, { padding: [48, 40], maxZoom: maxFitZoom, animate: false });
    };
    const place = (): void => placeLabels(map, labelled);
    fit();
    place();
    map.on('resize', fit).on('moveend', place);
    return () => {
      map.off('resize', fit).off('moveend', place);
      layer.remove();
    };
  }, [pins, trail, areas, corners, maxFitZoom]);

  useEffect(() => {
    const map = drawn.current?.map;
    if (!map || !onPick) return undefined;
    const pick = ({ latlng }: leaflet.LeafletMouseEvent): void =>
      onPick({ latitude: latlng.lat, longitude: latlng.wrap().lng });
    map.doubleClickZoom.disable();
    map.on('click', pick);
    return () => void map.off('click', pick);
  }, [onPick]);

  return (
    <div
      ref={element}
      className={onPick ? 'map picking' : 'map'}
      role="region"
      aria-label={label}
      style={{ height }}
    />
  );
}
