import type { Box } from '../../model/annotations/gesture.ts'
import type { Target } from '../../model/annotations/target.ts'
import { elementRegionOf } from '../anchor/element-region.ts'
import { colorsOf, toHex } from '../page/colors.ts'
import { SECTION, sectionOf } from '../capture/element-details.ts'
import { observable, type Observable } from '../observable.ts'
import { oncePerFrame } from '../page/once-per-frame.ts'
import { styleOf } from '../page/iframes.ts'
import { isRendered, rectOf, boundingBoxOf, toScreen } from '../page/geometry.ts'
import type { AnnotatedPage } from '../page/annotated-page.ts'
import { sourceStackOf } from '../source/source-stack.ts'
import type { Picker } from './picker.ts'
import type { PickerState, Writing } from './picker-states.ts'

export type Label = { source: Target['source']; tagName: string }

/** The outlines and labels that the picker draws over the page, in the overlay's viewport coordinates. */
export type Highlights = {
  outlines: Box[]
  /** Other elements that the edit would also change, because their text or style is written in the same place. */
  others?: Box[]
  label?: Label
  /** The box where a dragged element would land. */
  destination?: Box | null
  sections?: { box: Box; name: string }[]
  /** The styles of the text being edited in place, so that the input over it looks the same. */
  textStyle?: Record<string, string>
}

const NO_HIGHLIGHTS: Highlights = { outlines: [] }
const present = (...boxes: (Box | null)[]): Box[] => boxes.filter((box) => box !== null)

function textStyleOf(element: Element, box: Box): Record<string, string> {
  const { font, fontSize: unscaled, color, textAlign, padding, letterSpacing } = styleOf(element)
  const scale = box.width / (rectOf(element).width || 1)
  const fontSize = `${parseFloat(unscaled) * scale}px`
  const background = toHex(colorsOf(element).background)
  return { font, fontSize, color, textAlign, padding, letterSpacing, background }
}

function highlightsOfDraft({ elements, others = [], draft: { gesture } }: Writing): Highlights {
  const outlines = elements.flatMap(
    (element, index) =>
      (element && elementRegionOf(element, index === 0 ? gesture : null).onScreen()) ?? [],
  )
  const [[first], [box]] = [elements, outlines]
  return {
    outlines,
    others: present(...others.map((it) => elementRegionOf(it).onScreen())),
    ...(gesture?.kind === 'retext' && first && box && { textStyle: textStyleOf(first, box) }),
  }
}

function sectionsIn(doc: Document): NonNullable<Highlights['sections']> {
  return [...doc.querySelectorAll(SECTION)].flatMap((element) => {
    const { context, id } = sectionOf(element) ?? {}
    const box = elementRegionOf(element).onScreen()
    return box ? { box, name: context ?? id ?? '' } : []
  })
}

function highlightsOf(state: PickerState, doc: Document | null): Highlights {
  if (state.name === 'idle' || !doc) return NO_HIGHLIGHTS
  if (state.name === 'writing') return highlightsOfDraft(state)
  if (state.name === 'dragging') {
    const { element, from, to, drop } = state
    const { ownerDocument } = element
    const outline = toScreen(drop ? rectOf(element) : boundingBoxOf(from, to), ownerDocument)
    return { outlines: present(outline), destination: drop && toScreen(drop.box, ownerDocument) }
  }
  const sections = state.tool === 'section' ? sectionsIn(doc) : []
  const { hovered } = state
  if (!isRendered(hovered)) return { outlines: [], sections }
  const [source = null] = sourceStackOf(hovered).sourceStack
  const label = { source, tagName: hovered.localName }
  return { outlines: present(elementRegionOf(hovered).onScreen()), label, sections }
}

export function trackHighlights(
  picker: Picker,
  annotatedPage: AnnotatedPage,
  signal: AbortSignal,
): Observable<Highlights> {
  const highlights = observable(NO_HIGHLIGHTS)
  const update = (): void => highlights.set(highlightsOf(picker.get(), annotatedPage.document()))
  const updateSoon = oncePerFrame(signal, update)
  picker.subscribe(update)
  annotatedPage.moves.subscribe(() => picker.get().name !== 'idle' && updateSoon())
  update()
  return highlights
}
