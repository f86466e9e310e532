import { encodeQR } from 'qr';
import { type ReactNode, useMemo } from 'react';

export function QrCode({
  text,
  label,
  size = 300,
}: {
  text: string;
  label: string;
  size?: number;
}): ReactNode {
  const rows = useMemo(() => encodeQR(text, 'raw', { border: 4 }), [text]);
  const path = rows.flatMap((row, y) =>
    row.map((isDark, x) => (isDark ? `M${x} ${y}h1v1h-1z` : '')),
  );
  return (
    <svg
      role="img"
      aria-label={label}
      viewBox={`0 0 ${rows.length} ${rows.length}`}
      shapeRendering="crispEdges"
      style={{ width: '100%', maxWidth: size, background: 'white' }}
    >
      <path d={path.join('')} />
    </svg>
  );
}
