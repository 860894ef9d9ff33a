import { computeAccessibleName, getRole } from 'dom-accessibility-api'
import type { Details, Target } from '../../model/annotations/target.ts'
import { oneLine, shorten } from '../../model/text.ts'
import { styleOf } from '../page/iframes.ts'
import { ancestry } from '../page/dom-tree.ts'
import { colorsOf, contrastOf, toHex } from '../page/colors.ts'
import { textNodesOf } from '../page/text-and-html.ts'
import { redactUrls } from '../../model/redact-urls.ts'
import { isPrivate, TEXT_EXCLUDED } from '../page/private-elements.ts'

const TEXT_STYLES = 'font-size font-weight font-family line-height text-align'
const BOX_STYLES = 'display position width height padding margin gap border-radius opacity'
const DEFAULT_VALUE = /^(0px|normal|none|auto|static|start|400|1|)$/
const NEEDS_NAME =
  /^(button|link|textbox|searchbox|checkbox|radio|switch|combobox|listbox|slider|spinbutton|img|tab|menuitem|dialog)$/

/** Blanks an accessible name that may contain private text. A name can include labels, and field values inside them. */
function withoutSecrets(name: string, element: Element): string {
  const root = element.getRootNode() as ParentNode
  const ids = element.getAttribute('aria-labelledby')?.split(/\s+/) ?? []
  const labels = ids.flatMap((id) => root.querySelector(`#${CSS.escape(id)}`) ?? [])
  const parts = [element, ...labels, ...((element as HTMLInputElement).labels ?? [])]
  const fields = `input:not([type=button],[type=submit],[type=reset],[type=checkbox],[type=radio]),${TEXT_EXCLUDED}`
  const mayLeak = (part: Element): boolean =>
    isPrivate(part) ||
    (part !== element && part.matches(fields)) ||
    [...part.querySelectorAll(fields)].some((it) => it !== element)
  return parts.some(mayLeak) ? '' : name
}

function isLowContrast(contrast: number, { fontSize, fontWeight }: CSSStyleDeclaration): boolean {
  const isLarge = parseFloat(fontSize) >= (Number(fontWeight) >= 700 ? 18.66 : 24)
  return contrast < (isLarge ? 3 : 4.5)
}

export function detailsOf(element: Element): Details {
  const role = getRole(element)
  const name = oneLine(
    computeAccessibleName(element, { computedStyleSupportsPseudoElements: true }),
  )
  // Read text styles from the parent of the first text node. In a button that is often a child element.
  let textParent: Element | null = null
  for (const node of textNodesOf(element))
    if (node.data.trim() && (textParent = node.parentElement)) break

  const read = (from: Element, names: string): [string, string][] =>
    names.split(' ').map((key) => [key, shorten(styleOf(from).getPropertyValue(key), 80)])
  const { text, background, isFlat } = colorsOf(textParent ?? element)
  const styles = [
    ...(textParent ? [...read(textParent, TEXT_STYLES), ['color', toHex(text)]] : []),
    ...(isFlat ? [['background-color', toHex(background)]] : []),
    ...read(element, BOX_STYLES),
  ]
  const contrast = textParent && isFlat ? contrastOf(text, background) : null
  const flags: Details['flags'] = []
  if (textParent && contrast && isLowContrast(contrast, styleOf(textParent)))
    flags.push('low-contrast')
  if (!name && NEEDS_NAME.test(role ?? '')) flags.push('missing-name')
  return {
    role: role && shorten(role, 40),
    name: shorten(redactUrls(withoutSecrets(name, element)), 120) || null,
    styles: Object.fromEntries(
      styles.filter(([, value]) => !DEFAULT_VALUE.test(value ?? '')),
    ) as Details['styles'],
    contrast: contrast && Math.floor(contrast * 100) / 100,
    flags,
  }
}

export const SECTION = '[data-feedback-context],[data-feedback-id]'

export function sectionOf(element: Element): Target['section'] {
  const attributeValues = (name: string): string[] =>
    ancestry(element).flatMap((it) => it.getAttribute(`data-feedback-${name}`) || [])
  const context = shorten(attributeValues('context').toReversed().join(' › '), 300) || null
  const id = attributeValues('id')[0]?.slice(0, 300) ?? null
  return context || id ? { context, id } : undefined
}
