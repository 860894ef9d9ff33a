import { debugError } from '../../model/debug.ts'
import { hash } from '../../model/hash.ts'
import type { CloseUp, PageNode } from '../../model/proof/snapshot.ts'
import { oneLine } from '../../model/text.ts'
import { colorsOf, contrastOf } from '../page/colors.ts'
import { redactUrls } from '../../model/redact-urls.ts'
import { isPrivate } from '../page/private-elements.ts'
import { styleOf } from '../page/iframes.ts'
import { hasOwnText } from '../page/dom-tree.ts'

const SNAPSHOT_STYLES =
  `display visibility opacity color background-color background-image font-size font-weight font-style
  font-family line-height text-align text-decoration-line text-transform padding margin border border-radius
  box-shadow gap width height justify-content align-items flex-direction transform`.split(/\s+/)

const PSEUDO_ELEMENT_STYLES =
  'content color background-color font-size font-weight display opacity'.split(' ')

const NOTICEABLE_ATTRIBUTE =
  /^(href|src|srcset|alt|title|placeholder|type|role|lang|dir|target|open|disabled|required|readonly|hidden|tabindex|colspan|rowspan|min|max|step|pattern|maxlength|autocomplete|d|points|viewBox|aria-(?!labelledby|describedby|controls|owns|activedescendant).*)$/

const masked = (text: string): string => text && `(private, ${hash(text) % 1000})`

/** Removes the parts of a URL that differ between loads: the web origin, and Vite's timestamp on changed files. */
const withoutVolatileParts = (value: string): string =>
  redactUrls(value.replaceAll(location.origin, '').replace(/[?&]t=\d{13}/g, ''))

/** Hashes the pixels of an image or canvas, because its content can change while its URL stays the same. */
function pixelsOf(element: Element): string | undefined {
  if (!/^(img|canvas)$/.test(element.localName)) return undefined
  try {
    const context = new OffscreenCanvas(32, 32).getContext('2d')
    context?.drawImage(element as HTMLImageElement, 0, 0, 32, 32)
    return hash(String(context?.getImageData(0, 0, 32, 32).data)).toString(36)
  } catch (error) {
    // The pixels cannot be read: the image is cross-origin, has not loaded, or is not an HTML element.
    return debugError(error)
  }
}

function attributesOf(element: Element): Record<string, string> {
  const noticeable = [...element.attributes].filter(({ name }) => NOTICEABLE_ATTRIBUTE.test(name))
  const { value, checked } = element as Partial<HTMLInputElement>
  const isField = /^(input|textarea|select)$/.test(element.localName)
  const hide = isPrivate(element) ? masked : withoutVolatileParts
  return {
    ...Object.fromEntries(noticeable.map((it) => [it.name, hide(it.value)])),
    ...(isField &&
      value && { value: element.matches('[type=password]') ? masked(value) : hide(value) }),
    ...(checked && { checked: '' }),
  }
}

/** Reads styles with `auto` and `50%` unresolved, so that a neighbour's resize does not look like a style change. */
function computedStylesOf(element: Element, names: Iterable<string>): Record<string, string> {
  const styles = element.computedStyleMap()
  const look: Record<string, string> = {}
  for (const name of names) look[name] = styles.getAll(name).join(', ')
  if (look['background-image'])
    look['background-image'] = withoutVolatileParts(look['background-image'])
  return look
}

export function readNode(element: Element, parent: number): PageNode {
  const own = [...element.childNodes].flatMap((node) =>
    node.nodeType === Node.TEXT_NODE ? (node.nodeValue ?? '') : [],
  )
  const text = element.localName === 'textarea' ? '' : oneLine(own.join(''))
  const { x, y, width, height } = element.getBoundingClientRect()
  const isRendered =
    element.checkVisibility({ visibilityProperty: true }) || element.localName === 'option'
  return {
    parent,
    tag: element.localName,
    marks: [element.id, ...element.classList].filter(Boolean),
    text: isPrivate(element) ? masked(text) : redactUrls(text),
    attributes: attributesOf(element),
    look: computedStylesOf(element, SNAPSHOT_STYLES),
    box: isRendered
      ? [Math.round(x + scrollX), Math.round(y + scrollY), Math.round(width), Math.round(height)]
      : null,
  }
}

export function readCloseUp(element: Element): CloseUp {
  const names = [...styleOf(element)].filter((name) => !name.startsWith('--'))
  const styles = computedStylesOf(element, names)
  for (const pseudo of ['::before', '::after']) {
    const style = getComputedStyle(element, pseudo)
    if (style.content === 'none') continue
    for (const name of PSEUDO_ELEMENT_STYLES)
      styles[`${pseudo} ${name}`] = style.getPropertyValue(name)
  }
  const pixels = pixelsOf(element)
  if (pixels) styles.picture = pixels
  const { text, background, isFlat } = colorsOf(element)
  if (!hasOwnText(element) || !isFlat) return { styles, contrast: null }
  return { styles, contrast: Math.floor(contrastOf(text, background) * 10) / 10 }
}
