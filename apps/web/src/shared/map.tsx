import { lazy, type ReactNode, Suspense } from 'react';
import type { MapProps } from './leaflet-map.js';
import { Loading } from './states.js';

const LeafletMap = lazy(() => import('./leaflet-map.js'));

/** Leaflet is fetched only when a map is first shown. */
export function MapView(props: MapProps): ReactNode {
  return (
    <Suspense fallback={<Loading rows={1} height={props.height} />}>
      <LeafletMap {...props} />
    </Suspense>
  );
}
