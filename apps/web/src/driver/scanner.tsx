import { pause } from '@doorstep/kernel';
import { Button, FileButton, Stack } from '@mantine/core';
import { decodeQR } from 'qr/decode.js';
import { type ReactNode, useEffect, useEffectEvent, useRef, useState } from 'react';
import { Problem } from '../shared/states.js';
import { scaledDown } from './pictures.js';

const FRAME_MS = 150;

async function codeIn(source: ImageBitmapSource): Promise<string | null> {
  try {
    const context = await scaledDown(source, 1024);
    return decodeQR(context.getImageData(0, 0, context.canvas.width, context.canvas.height));
  } catch {
    return null;
  }
}

export default function Scanner({ onCode }: { onCode: (code: string) => void }): ReactNode {
  const video = useRef<HTMLVideoElement>(null);
  const [hasCamera, setHasCamera] = useState(true);
  const [error, setError] = useState<string>();
  const found = useEffectEvent(onCode);

  useEffect(() => {
    const stop = new AbortController();
    const isStopped = (): boolean => stop.signal.aborted;
    const watch = async (element: HTMLVideoElement): Promise<void> => {
      const stream = await navigator.mediaDevices.getUserMedia({
        video: { facingMode: 'environment' },
      });
      element.srcObject = stream;
      let code: string | null = null;
      while (code === null && !isStopped()) {
        await pause(FRAME_MS, stop.signal);
        code = await codeIn(element);
      }
      for (const track of stream.getTracks()) track.stop();
      if (code !== null && !isStopped()) found(code);
    };
    if (video.current) watch(video.current).catch(() => setHasCamera(false));
    return () => stop.abort();
  }, []);

  const readPicture = async (file: File | null): Promise<void> => {
    const code = file && (await codeIn(file));
    if (code) onCode(code);
    else setError('No QR code can be read in that picture. Try again from closer.');
  };
  return (
    <Stack gap="xs">
      {hasCamera ? (
        <video
          ref={video}
          aria-label="The camera"
          autoPlay
          muted
          playsInline
          style={{
            width: '100%',
            aspectRatio: '4 / 3',
            objectFit: 'cover',
            borderRadius: 8,
            background: '#111',
          }}
        />
      ) : (
        <Problem error="The camera cannot be used here. Take a picture of the code, or type it." />
      )}
      <FileButton
        accept="image/*"
        capture="environment"
        inputProps={{ 'aria-label': 'A picture of the code' }}
        onChange={(file) => void readPicture(file)}
      >
        {(props) => (
          <Button variant="default" size="md" {...props}>
            Take a picture of the code
          </Button>
        )}
      </FileButton>
      <Problem error={error} />
    </Stack>
  );
}
