// What a path under /api/v1 answers, as a file. A plain link or image could not carry the key.
import { isRecord } from '@doorstep/kernel';
import { ApiError } from '@doorstep/sdk';
import { Image } from '@mantine/core';
import { type ReactNode, useCallback } from 'react';
import { useLoaded } from '../../shared/hooks.js';
import { useSession } from '../session.js';
import { Await } from './layout.js';

export async function fetchFile(key: string, path: string): Promise<Blob> {
  const response = await fetch(`/api/v1${path}`, { headers: { authorization: `Bearer ${key}` } });
  // Only a receipt answers 202, and what it sends then is not the receipt.
  if (response.status === 202) throw new Error('Not anchored yet. Try again in a few minutes.');
  if (response.ok) return response.blob();
  const problem: unknown = await response.json().catch(() => null);
  throw new ApiError(response.status, isRecord(problem) ? problem : {});
}

export function Picture({ label, path }: { label: string; path: string }): ReactNode {
  const { key } = useSession();
  const answer = useLoaded(useCallback(() => fetchFile(key, path), [key, path]));
  return <Await answer={answer}>{(file) => <Shown label={label} file={file} />}</Await>;
}

function Shown({ label, file }: { label: string; file: Blob }): ReactNode {
  const show = useCallback(
    (image: HTMLImageElement) => {
      const address = URL.createObjectURL(file);
      image.src = address;
      return () => URL.revokeObjectURL(address);
    },
    [file],
  );
  return (
    <Image
      ref={show}
      alt={label}
      h={180}
      w="auto"
      maw="100%"
      fit="contain"
      radius="md"
      bd="1px solid gray.3"
    />
  );
}
