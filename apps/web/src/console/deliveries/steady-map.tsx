import { memo } from 'react';
import { MapView } from '../../shared/map.js';

/** Each poll brings new objects. Drawing them again when nothing moved would make the labels flicker. */
export const SteadyMap = memo(
  MapView,
  (before, after) => JSON.stringify(before) === JSON.stringify(after),
);
