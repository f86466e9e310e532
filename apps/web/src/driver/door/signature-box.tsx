import { Button, Group, Text } from '@mantine/core';
import { type ReactNode, useEffect, useRef } from 'react';
import SignaturePad from 'signature_pad';
import { fitted, type Strokes } from './strokes.js';

const HEIGHT = 140;

export function SignatureBox({
  isRequired,
  onChange,
}: {
  isRequired: boolean;
  onChange: (strokes: Strokes) => void;
}): ReactNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const pad = useRef<SignaturePad>(null);
  useEffect(() => {
    if (!canvas.current) return undefined;
    canvas.current.width = canvas.current.offsetWidth;
    const own = new SignaturePad(canvas.current);
    own.addEventListener('endStroke', () => {
      const strokes = own
        .toData()
        .map(({ points }) => points.map(({ x, y }) => [Math.round(x), Math.round(y)]));
      onChange(fitted(strokes));
    });
    pad.current = own;
    return () => own.off();
  }, [onChange]);
  const clear = (): void => {
    pad.current?.clear();
    onChange([]);
  };
  return (
    <div>
      <Group justify="space-between" mb={4}>
        <Text fw={600}>Signature{isRequired && ' (required)'}</Text>
        <Button variant="subtle" size="compact-sm" onClick={clear}>
          Clear
        </Button>
      </Group>
      <canvas
        ref={canvas}
        role="img"
        aria-label="Sign here"
        height={HEIGHT}
        style={{
          display: 'block',
          width: '100%',
          height: HEIGHT,
          borderRadius: 8,
          outline: '1px solid var(--mantine-color-gray-4)',
        }}
      />
    </div>
  );
}
