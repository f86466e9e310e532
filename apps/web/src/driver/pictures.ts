/** The picture drawn anew, at most `longSide` pixels long. */
export async function scaledDown(
  source: ImageBitmapSource,
  longSide: number,
): Promise<OffscreenCanvasRenderingContext2D> {
  const bitmap = await createImageBitmap(source);
  const scale = Math.min(1, longSide / Math.max(bitmap.width, bitmap.height));
  const canvas = new OffscreenCanvas(
    Math.ceil(bitmap.width * scale),
    Math.ceil(bitmap.height * scale),
  );
  const context = canvas.getContext('2d');
  if (!context) throw new Error('This browser cannot draw pictures.');
  context.drawImage(bitmap, 0, 0, canvas.width, canvas.height);
  bitmap.close();
  return context;
}

/** Small enough for a weak signal, and without the camera's notes on where it was taken. */
export async function asEvidence(photo: Blob): Promise<Blob> {
  const { canvas } = await scaledDown(photo, 1600).catch((cause: unknown) => {
    throw new Error('That file is not a picture that this phone can read.', { cause });
  });
  return canvas.convertToBlob({ type: 'image/jpeg', quality: 0.8 });
}
