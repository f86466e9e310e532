import 'leaflet/dist/leaflet.css';
import type { Position } from '@doorstep/kernel';
import * as leaflet from 'leaflet';
import { type ReactNode, useEffect, useRef } from 'react';
import { placeLabels } from './map-labels.js';

export interface Pin extends Position {
  readonly label: string;
  readonly kind: 'door' | 'driver';
}

export interface MapProps {
  readonly label: string;
  readonly height: number;
  readonly pins: readonly Pin[];
  readonly trail?: readonly Position[];
}

const COLOURS = { door: '#0b5d4e', driver: '#1c6fc4' };
/** A driver at the door is drawn inside the door's pin, not over it. */
const RADII = { door: 9, driver: 7 };

const at = ({ latitude, longitude }: Position): leaflet.LatLngTuple => [latitude, longitude];

/** Leaflet reads a string as HTML, so text reaches it inside an element. */
const asText = (textContent: string): HTMLElement =>
  Object.assign(document.createElement('span'), { textContent });

export default function LeafletMap({ label, height, pins, trail }: MapProps): ReactNode {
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
    const layer = leaflet.featureGroup([line, ...markers]).addTo(map);
    const bounds = layer.getBounds();
    const fit = (): void => {
      if (!state.isMoved && bounds.isValid())
        map.fitBounds(bounds, { padding: [48, 40], maxZoom: 16, animate: false });
    };
    const place = (): void => placeLabels(map, labelled);
    fit();
    place();
    map.on('resize', fit).on('moveend', place);
    return () => {
      map.off('resize', fit).off('moveend', place);
      layer.remove();
    };
  }, [pins, trail]);

  return <div ref={element} className="map" role="region" aria-label={label} style={{ height }} />;
}
