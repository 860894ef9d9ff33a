import { styleOf } from './iframes.ts'
import { ancestry } from './dom-tree.ts'

type Rgb = number[]

let pixel: CanvasRenderingContext2D | null | undefined

/** Blends CSS colours, bottom layer first, by painting them on a canvas, so that every colour syntax works. */
export function blend(layers: { color: string; opacity?: number }[]): Rgb {
  pixel ??= document.createElement('canvas').getContext('2d', { willReadFrequently: true })
  if (!pixel) return [0, 0, 0]
  for (const { color, opacity = 1 } of [{ color: '#fff' }, ...layers]) {
    pixel.globalAlpha = opacity
    pixel.fillStyle = color
    pixel.fillRect(0, 0, 1, 1)
  }
  return [...pixel.getImageData(0, 0, 1, 1).data.subarray(0, 3)]
}

export const toHex = (rgb: Rgb): string =>
  `#${rgb.map((it) => it.toString(16).padStart(2, '0')).join('')}`

function luminance(rgb: Rgb): number {
  const [red = 0, green = 0, blue = 0] = rgb.map((it) =>
    it <= 10 ? it / 3294.6 : ((it / 255 + 0.055) / 1.055) ** 2.4,
  )
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue
}

/** Returns the WCAG 2 contrast ratio of two colours, from 1 to 21. */
export function contrastOf(a: Rgb, b: Rgb): number {
  const [x, y] = [luminance(a) + 0.05, luminance(b) + 0.05]
  return Math.max(x, y) / Math.min(x, y)
}

/** Returns an element's text and background colours as rendered. `isFlat` is false over an image or a gradient. */
export function colorsOf(element: Element): { text: Rgb; background: Rgb; isFlat: boolean } {
  const { colorScheme } = styleOf(element.ownerDocument.documentElement)
  const isDark =
    /dark/.test(colorScheme) &&
    (!/light/.test(colorScheme) || matchMedia('(prefers-color-scheme: dark)').matches)
  const layers = [{ color: isDark ? '#121212' : '#fff', opacity: 1 }]
  let opacity = 1
  let isFlat = true
  for (const style of ancestry(element).toReversed().map(styleOf)) {
    opacity *= Number(style.opacity)
    layers.push({ color: style.backgroundColor, opacity })
    // An opaque background colour hides the background images of the ancestors.
    if (!/rgba|\//.test(style.backgroundColor) && opacity === 1) isFlat = true
    if (style.backgroundImage !== 'none') isFlat = false
  }
  return {
    background: blend(layers),
    text: blend([...layers, { color: styleOf(element).color, opacity }]),
    isFlat,
  }
}
