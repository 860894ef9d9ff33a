import { LIMITS } from '../../model/limits.ts'

const LONGEST_SIDE = 2000

export function toDataUrl(blob: Blob): Promise<string> {
  return new Promise((resolve, reject) => {
    const reader = new FileReader()
    reader.addEventListener('load', () => resolve(reader.result as string))
    reader.addEventListener('error', () => reject(reader.error))
    reader.readAsDataURL(blob)
  })
}

/** Draws an image on a canvas, since the page's security policy may block an `<img>`. Throws for a non-image. */
export async function drawOnCanvas(canvas: HTMLCanvasElement, image: Blob): Promise<void> {
  const bitmap = await createImageBitmap(image)
  const scale = Math.min(1, LONGEST_SIDE / Math.max(bitmap.width, bitmap.height))
  canvas.width = bitmap.width * scale
  canvas.height = bitmap.height * scale
  canvas.getContext('2d')?.drawImage(bitmap, 0, 0, canvas.width, canvas.height)
  bitmap.close()
}

/** Encodes a canvas as PNG, or as JPEG if the PNG would exceed the size limit for pictures. */
export async function encodeCanvas(canvas: HTMLCanvasElement): Promise<Blob | null> {
  const as = (type: string): Promise<Blob | null> =>
    new Promise((resolve) => canvas.toBlob(resolve, type))
  const png = await as('image/png')
  return png && png.size > LIMITS.pictureBytes ? as('image/jpeg') : png
}

/** Converts a pasted image to a format and size that the store accepts. */
export async function normalizeImage(image: Blob): Promise<Blob | null> {
  const canvas = document.createElement('canvas')
  await drawOnCanvas(canvas, image)
  return encodeCanvas(canvas)
}
