import { hash } from '../../model/hash.ts'
import { RENDERING_LIMITS, type Rendering } from '../../model/annotations/rendering.ts'
import { redactUrls } from '../../model/redact-urls.ts'
import { oneLine } from '../../model/text.ts'
import { selectorFor } from '../page/css-selector.ts'
import { textNodesOf } from '../page/text-and-html.ts'
import { isRendered } from '../page/geometry.ts'
import { fiberOf, lineageOf } from '../source/react-internals/fibers.ts'
import type { ChainReader } from './jsx-chains.ts'

/** The minimum length for a text to count as part of another text. Shorter texts would match by chance. */
const SHORTEST_PART = 3

type TextEntry = { node: Text; text: string }
type ProviderProps = { locale?: unknown; i18n?: { language?: unknown } }

function textsIn(element: Element | null): TextEntry[] {
  return [...(element ? textNodesOf(element) : [])]
    .map((node) => ({ node, text: oneLine(node.data) }))
    .filter(({ text }) => text && text.length <= RENDERING_LIMITS.textCharacters)
}

const includes = (whole: string, part: string): boolean =>
  part.length >= SHORTEST_PART && whole.includes(part)

/** Returns an element's language, from an i18n provider's `locale` or `i18n` prop, or else the `lang` attribute. */
function languageOf(element: Element): string {
  const fiber = fiberOf(element)
  for (const { memoizedProps } of fiber ? lineageOf(fiber) : []) {
    const { locale, i18n } = Object(memoizedProps) as ProviderProps
    const language = i18n?.language ?? locale
    if (typeof language === 'string') return language.slice(0, 35)
  }
  return element.closest('[lang]')?.getAttribute('lang')?.slice(0, 35) ?? ''
}

export function readTexts(
  element: Element,
  chainOf: ChainReader,
): Pick<Rendering, 'texts' | 'lookAlikes' | 'language' | 'pageTexts'> {
  const own = textsIn(element).slice(0, RENDERING_LIMITS.texts)
  const onPage = own.length > 0 ? textsIn(element.ownerDocument.body) : []
  const others = onPage.filter(({ node }) => !element.contains(node))
  const same = others.filter(({ text }) => own.some((it) => it.text === text))
  const overlapping = others.filter(({ text }) =>
    own.some((it) => it.text !== text && (includes(text, it.text) || includes(it.text, text))),
  )
  const lookAlikes: Rendering['lookAlikes'] = []
  for (const { node, text } of [...same, ...overlapping]) {
    const parent = node.parentElement
    if (lookAlikes.length === RENDERING_LIMITS.lookAlikes) break
    if (isRendered(parent))
      lookAlikes.push({ ...chainOf(node), text: redactUrls(text), selector: selectorFor(parent) })
  }
  const textsWithLetters = onPage.map(({ text }) => text).filter((text) => /\p{L}/u.test(text))
  return {
    texts: own.map(({ node, text }) => ({ ...chainOf(node), text: redactUrls(text) })),
    lookAlikes,
    language: languageOf(element),
    pageTexts: [...new Set(textsWithLetters)]
      .slice(0, RENDERING_LIMITS.pageTexts)
      .map((it) => hash(it)),
  }
}
