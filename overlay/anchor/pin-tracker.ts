import type { Annotation } from '../../model/annotations/annotation.ts'
import type { Box } from '../../model/annotations/gesture.ts'
import { pageKey } from '../../model/page-key.ts'
import { isClosed } from '../../model/annotations/thread.ts'
import { observable, type Observable } from '../observable.ts'
import type { BootContext } from '../page/boot-context.ts'
import { pageOf } from '../page/page-url.ts'
import { oncePerFrame } from '../page/once-per-frame.ts'
import type { AnnotatedPage } from '../page/annotated-page.ts'
import type { Notes, NotesState } from '../sync/notes-store.ts'
import { locate, rootOf } from './locate.ts'
import { elementRegionOf, type ElementRegion } from './element-region.ts'
import { PageScan } from './page-scan.ts'

/** A search for pinned elements that took N ms delays the next until 10 × N ms after its start, to limit CPU use. */
const SEARCH_INTERVAL_FACTOR = 10
/** How long a pin's element must be missing to count as lost. Elements vanish briefly during loads and updates. */
const LOST_AFTER_MS = 800

type Pin = { annotation: Annotation; number: number; boxes: Box[] }

export type PinStatus = {
  /** The ids of the annotations that belong to this page. */
  onPage: Set<string>
  /** The ids of this page's annotations that have an element that cannot be found. */
  lost: Set<string>
  /** The number shown on each pin, by annotation id. Numbering runs across all pages. */
  numbers: Map<string, number>
}

export type PinTracker = {
  pins: Observable<Pin[]>
  pinStatus: Observable<PinStatus>
  elementsOf: (annotation: Annotation) => (Element | null)[]
}

/** An annotation has a pin until it is closed, and after that while its run awaits review. */
export function hasPin(annotation: Annotation, { runs }: Pick<NotesState, 'runs'>): boolean {
  return !isClosed(annotation) || runs.some(({ name }) => name === annotation.run)
}

/** Finds each pin's elements after DOM changes, and measures them after scrolling or resizing. It never polls. */
export function createPinTracker(
  { options, emit, signal }: BootContext,
  annotatedPage: AnnotatedPage,
  notes: Notes,
): PinTracker {
  const pins = observable<Pin[]>([])
  const pinStatus = observable<PinStatus>({
    onPage: new Set(),
    lost: new Set(),
    numbers: new Map(),
  })
  let regions = new Map<string, (ElementRegion | null)[]>()
  let missingSince = new Map<string, number>()
  let nextSearchAt = 0
  let timer: number | undefined

  function isOnPage({ page }: Annotation): boolean {
    const doc = annotatedPage.document()
    const { routes } = options()
    return Boolean(doc && page && pageKey(page.path, routes) === pageKey(pageOf(doc).path, routes))
  }

  function elementsOf(annotation: Annotation, scan = new PageScan()): (Element | null)[] {
    const doc = isOnPage(annotation) || !annotation.page ? annotatedPage.document() : null
    return annotation.targets.map((target, index) => {
      const root = doc && rootOf(target, doc)
      if (root) annotatedPage.watch(root)
      const last = regions.get(annotation.id)?.[index]?.element
      return doc && locate(target, doc, { scan, last })
    })
  }

  const measure = oncePerFrame(signal, () => {
    const { numbers } = pinStatus.get()
    const measured = notes.get().annotations.flatMap((annotation) => {
      const boxes = regions.get(annotation.id)?.flatMap((region) => region?.onScreen() ?? []) ?? []
      const number = numbers.get(annotation.id) ?? 0
      return boxes.length > 0 ? [{ annotation, number, boxes }] : []
    })
    if (measured.length > 0 || pins.get().length > 0) pins.set(measured)
  })

  function scheduleSearch(ms: number): void {
    if (signal.aborted) return
    clearTimeout(timer)
    timer = setTimeout(search, Math.max(ms, nextSearchAt - performance.now()))
  }

  function findLost(pinned: Annotation[], now: number): Set<string> {
    const missing = pinned.filter(({ id }) => regions.get(id)?.includes(null))
    missingSince = new Map(missing.map(({ id }) => [id, missingSince.get(id) ?? now]))
    const lost = missing.filter(({ id }) => now - (missingSince.get(id) ?? now) >= LOST_AFTER_MS)
    if (lost.length < missing.length) scheduleSearch(LOST_AFTER_MS)
    for (const annotation of lost)
      if (!pinStatus.get().lost.has(annotation.id)) emit('anchor-lost', annotation)
    return new Set(lost.map(({ id }) => id))
  }

  function search(): void {
    const startedAt = performance.now()
    const state = notes.get()
    const scan = new PageScan()
    const numbered = state.annotations.filter((annotation) => hasPin(annotation, state))
    const onPage = new Set(state.annotations.filter(isOnPage).map(({ id }) => id))
    const pinned = numbered.filter(({ id }) => onPage.has(id))
    const regionsOf = (annotation: Annotation): (ElementRegion | null)[] =>
      elementsOf(annotation, scan).map(
        (element, index) =>
          element && elementRegionOf(element, index === 0 ? annotation.gesture : null),
      )
    regions = new Map(pinned.map((annotation) => [annotation.id, regionsOf(annotation)]))
    nextSearchAt = startedAt + (performance.now() - startedAt) * SEARCH_INTERVAL_FACTOR
    const numbers = new Map(numbered.map(({ id }, index) => [id, index + 1]))
    pinStatus.set({ onPage, numbers, lost: findLost(pinned, startedAt) })
    measure()
  }

  notes.subscribe(() => {
    nextSearchAt = 0
    scheduleSearch(0)
  })
  annotatedPage.changes.subscribe(() => notes.get().annotations.length > 0 && scheduleSearch(0))
  annotatedPage.moves.subscribe(() => regions.size > 0 && measure())
  signal.addEventListener('abort', () => clearTimeout(timer))
  return { pins, pinStatus, elementsOf }
}
