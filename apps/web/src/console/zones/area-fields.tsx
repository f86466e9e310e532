import type { Position } from '@doorstep/kernel';
import { Button, Group, Radio, Text, Textarea } from '@mantine/core';
import { type ReactNode, useMemo, useState } from 'react';
import type { Area, Pin } from '../../shared/leaflet-map.js';
import { MapView } from '../../shared/map.js';
import { NumberField } from '../parts/fields.js';
import type { FormValues } from '../parts/form-values.js';
import { readPolygon, textOfCorners, type Zone } from './polygon.js';

/** With no zone to show, the map still opens on enough streets to draw one. */
const DRAWING_ZOOM = 12;

export function areaOf(form: FormValues): Pick<Zone, 'radius_metres' | 'polygon'> {
  if (form.text('shape') === 'radius')
    return { radius_metres: Math.round(form.number('kilometres') * 1000), polygon: null };
  const polygon = readPolygon(form.text('polygon'));
  if (polygon instanceof Error) throw polygon;
  return { radius_metres: null, polygon };
}

export function AreaFields({ zone, centre }: { zone?: Zone; centre: Pin }): ReactNode {
  const [shape, setShape] = useState(zone?.polygon ? 'polygon' : 'radius');
  return (
    <>
      <Radio.Group name="shape" label="Shape" value={shape} onChange={setShape}>
        <Group mt={4}>
          <Radio value="radius" label="Radius" />
          <Radio value="polygon" label="Polygon" />
        </Group>
      </Radio.Group>
      {shape === 'radius' ? (
        <NumberField
          name="kilometres"
          label="Kilometres from the restaurant"
          description="In a straight line"
          required
          initial={zone?.radius_metres && zone.radius_metres / 1000}
        />
      ) : (
        <PolygonField zone={zone} centre={centre} />
      )}
    </>
  );
}

function PolygonField({ zone, centre }: { zone?: Zone; centre: Pin }): ReactNode {
  const [{ text, corners }, setDrawing] = useState<{ text: string; corners: Position[] }>({
    text: zone?.polygon ? JSON.stringify(zone.polygon) : '',
    corners: [],
  });
  const draw = (next: Position[]): void => setDrawing({ corners: next, text: textOfCorners(next) });
  const areas = useMemo((): Area[] => {
    const polygon = readPolygon(text);
    return polygon instanceof Error ? [] : [{ polygon }];
  }, [text]);
  return (
    <>
      <MapView
        label="Map to draw the zone on"
        height={300}
        pins={[centre]}
        areas={areas}
        corners={corners}
        maxFitZoom={areas.length > 0 ? undefined : DRAWING_ZOOM}
        onPick={(corner) => draw([...corners, corner])}
      />
      <Group justify="space-between" gap="xs">
        <Text size="sm" c="dimmed">
          Click each corner in turn. The first click starts a new shape.
        </Text>
        <Button
          variant="default"
          size="compact-sm"
          disabled={corners.length === 0}
          onClick={() => draw(corners.slice(0, -1))}
        >
          Undo a corner
        </Button>
      </Group>
      <Textarea
        name="polygon"
        label="GeoJSON"
        description="Or paste a polygon, a Feature or a FeatureCollection, as from geojson.io"
        rows={3}
        spellCheck={false}
        value={text}
        onChange={({ target }) => setDrawing({ text: target.value, corners: [] })}
      />
    </>
  );
}
