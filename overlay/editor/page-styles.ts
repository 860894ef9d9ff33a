/** Reads computed styles and related elements from the app's page, for the style panel and the apply bar. */
import type { Sharing } from '../../model/origins.ts'
import { isColor, MAIN_PROPERTIES, type StyleProperty } from '../../model/styles/properties.ts'
import { blend, toHex } from '../capture/colors.ts'
import { styleOf } from '../page/frames.ts'
import { isRendered } from '../page/geometry.ts'
import { unlessInvalid } from '../page/sheets.ts'
import { provenanceOf } from '../source/frames.ts'

const MAX_OTHERS = 100

export type StyleValues = Record<StyleProperty, string>

/** Normalizes a CSS value for comparison: an opaque colour becomes hex, and an invisible one `transparent`. */
export function comparable(property: string, value: string): string {
  if (!isColor(property) || !CSS.supports('color', value)) return value
  const [onWhite, onBlack] = ['#fff', '#000'].map((color) =>
    toHex(blend([{ color }, { color: value }])),
  )
  if (onWhite === '#ffffff' && onBlack === '#000000') return 'transparent'
  return onWhite === onBlack ? (onWhite ?? value) : value
}

export function computedStylesOf(element: Element): StyleValues {
  const style = styleOf(element)
  const entries = MAIN_PROPERTIES.map((property) => [
    property,
    comparable(property, style.getPropertyValue(property)).replace(/\d+\.\d{3,}(?=px)/g, (it) =>
      Number(it).toFixed(2),
    ),
  ])
  return Object.fromEntries(entries) as StyleValues
}

/** Converts the user's input to a CSS value, adding `px` to bare lengths. Returns undefined if it is invalid. */
export function typedValue(property: StyleProperty, typed: string): string | undefined {
  const text = typed.trim()
  const isLength = !isColor(property) && property !== 'font-weight'
  const value = isLength ? text.replace(/(?<=^|\s)-?[\d.]+(?=\s|$)/g, '$&px') : text
  return CSS.supports(property, value) ? comparable(property, value) : undefined
}

/** Finds the other visible elements that would also change if the element's shared text or style were edited. */
export function elementsSharing(element: Element, { selectors, frames }: Sharing): Element[] {
  const root = element.getRootNode() as ParentNode
  const madeBy = (it: Element): string => provenanceOf(it).tags.slice(0, frames).join()
  const own = madeBy(element)
  const alike =
    frames > 0
      ? [...root.querySelectorAll(element.localName)].filter((it) => madeBy(it) === own)
      : []
  const matched = selectors.flatMap((it) => [
    ...(unlessInvalid(() => root.querySelectorAll(it)) ?? []),
  ])
  return [...new Set([...alike, ...matched])]
    .filter((it) => !it.contains(element) && !element.contains(it) && isRendered(it))
    .slice(0, MAX_OTHERS)
}
