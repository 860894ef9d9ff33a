import type { Annotation } from '../../model/annotation.ts'
import type { Box } from '../../model/gesture.ts'
import { pageKey } from '../../model/page-key.ts'
import { isClosed } from '../../model/thread.ts'
import type { Shell } from '../boot/stub.ts'
import { observable, type Observable } from '../observable.ts'
import { pageOf } from '../page/address.ts'
import { oncePerFrame } from '../page/frame-clock.ts'
import type { Surface } from '../page/surface.ts'
import type { Notes, NotesState } from '../sync/notes.ts'
import { locate, rootOf } from './locate.ts'
import { spotOf, type Spot } from './spot.ts'
import { Survey } from './survey.ts'

/** Searches for pinned elements start at least this many search durations apart, to use at most 10% of the time. */
const SEARCH_SHARE = 10
/** How long a pin's element must be missing to count as lost. Elements vanish briefly during loads and updates. */
const LOST_AFTER_MS = 800

export type Pin = { annotation: Annotation; number: number; boxes: Box[] }

export type Whereabouts = {
  /** The ids of the annotations that belong to this page. */
  here: Set<string>
  /** The ids of this page's annotations that have an element that cannot be found. */
  lost: Set<string>
  /** The number shown on each pin, by annotation id. Numbering runs across all pages. */
  numbers: Map<string, number>
}

export type Tracker = {
  pins: Observable<Pin[]>
  whereabouts: Observable<Whereabouts>
  elementsOf: (annotation: Annotation) => (Element | null)[]
}

/** An annotation has a pin until it is closed, and after that while its run awaits review. */
export function hasPin(annotation: Annotation, { runs }: Pick<NotesState, 'runs'>): boolean {
  return !isClosed(annotation) || runs.some(({ name }) => name === annotation.run)
}

/** Finds each pin's elements after DOM changes, and measures them after scrolling or resizing. It never polls. */
export function createTracker(
  { options, emit, signal }: Shell,
  surface: Surface,
  notes: Notes,
): Tracker {
  const pins = observable<Pin[]>([])
  const whereabouts = observable<Whereabouts>({
    here: new Set(),
    lost: new Set(),
    numbers: new Map(),
  })
  let spots = new Map<string, (Spot | null)[]>()
  let missingSince = new Map<string, number>()
  let restUntil = 0
  let timer: number | undefined

  function isHere({ page }: Annotation): boolean {
    const shown = surface.document()
    const { routes } = options()
    return Boolean(
      shown && page && pageKey(page.path, routes) === pageKey(pageOf(shown).path, routes),
    )
  }

  function elementsOf(annotation: Annotation, survey = new Survey()): (Element | null)[] {
    const shown = isHere(annotation) || !annotation.page ? surface.document() : null
    return annotation.targets.map((target, index) => {
      const root = shown && rootOf(target, shown)
      if (root) surface.watch(root)
      return (
        shown && locate(target, shown, { survey, last: spots.get(annotation.id)?.[index]?.element })
      )
    })
  }

  const measure = oncePerFrame(signal, () => {
    const { numbers } = whereabouts.get()
    const measured = notes.get().annotations.flatMap((annotation) => {
      const boxes = spots.get(annotation.id)?.flatMap((spot) => spot?.onScreen() ?? []) ?? []
      return boxes.length > 0
        ? [{ annotation, number: numbers.get(annotation.id) ?? 0, boxes }]
        : []
    })
    if (measured.length > 0 || pins.get().length > 0) pins.set(measured)
  })

  function searchIn(ms: number): void {
    if (signal.aborted) return
    clearTimeout(timer)
    timer = setTimeout(search, Math.max(ms, restUntil - performance.now()))
  }

  function findLost(pinned: Annotation[], now: number): Set<string> {
    const missing = pinned.filter(({ id }) => spots.get(id)?.includes(null))
    missingSince = new Map(missing.map(({ id }) => [id, missingSince.get(id) ?? now]))
    const lost = missing.filter(({ id }) => now - (missingSince.get(id) ?? now) >= LOST_AFTER_MS)
    if (lost.length < missing.length) searchIn(LOST_AFTER_MS)
    for (const annotation of lost)
      if (!whereabouts.get().lost.has(annotation.id)) emit('anchor-lost', annotation)
    return new Set(lost.map(({ id }) => id))
  }

  function search(): void {
    const startedAt = performance.now()
    const state = notes.get()
    const survey = new Survey()
    const numbered = state.annotations.filter((annotation) => hasPin(annotation, state))
    const here = new Set(state.annotations.filter(isHere).map(({ id }) => id))
    const pinned = numbered.filter(({ id }) => here.has(id))
    const spotsOf = (annotation: Annotation): (Spot | null)[] =>
      elementsOf(annotation, survey).map(
        (element, index) => element && spotOf(element, index === 0 ? annotation.gesture : null),
      )
    spots = new Map(pinned.map((annotation) => [annotation.id, spotsOf(annotation)]))
    restUntil = startedAt + (performance.now() - startedAt) * SEARCH_SHARE
    const numbers = new Map(numbered.map(({ id }, index) => [id, index + 1]))
    whereabouts.set({ here, numbers, lost: findLost(pinned, startedAt) })
    measure()
  }

  notes.subscribe(() => {
    restUntil = 0
    searchIn(0)
  })
  surface.changes.subscribe(() => notes.get().annotations.length > 0 && searchIn(0))
  surface.moves.subscribe(() => spots.size > 0 && measure())
  signal.addEventListener('abort', () => clearTimeout(timer))
  return { pins, whereabouts, elementsOf }
}
