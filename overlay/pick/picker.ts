import { LIMITS } from '../../model/limits.ts'
import { locate } from '../anchor/locate.ts'
import { recall } from '../boot/storage.ts'
import { keep } from '../keep.ts'
import { describeTarget } from '../capture/describe.ts'
import { observable, type Observable } from '../observable.ts'
import type { Surface } from '../page/surface.ts'
import type { Submission } from '../sync/backend.ts'
import { draftAbout } from './drafts.ts'
import {
  hasWork,
  type Link,
  type PickerState,
  type Subject,
  type Tool,
  type Writing,
} from './states.ts'

/**
 * idle → picking → (dragging →) writing → picking → … → idle
 *
 * It holds the state and knows the transitions. Events are turned into these calls elsewhere.
 */
export type Picker = Observable<PickerState> & {
  enter: (state: PickerState) => void
  start: (tool?: Tool, link?: Link) => void
  /** Starts a note, or moves the one being written to another subject. */
  write: (subject: Subject) => void
  /** Adds an element to the note being written, or takes it off again. */
  toggleElement: (element: Element) => void
  edit: (changes: Partial<Submission>) => void
  /** Outlines the elements that the change being made could also touch. */
  showOthers: (others: Element[]) => void
  /** One step back: from a note or a drag to picking, and from picking to idle. */
  back: () => void
  stop: () => void
}

/** A page and a frame in it share their `sessionStorage`, and may each have an overlay. */
const DRAFT = window === top ? 'draft' : 'draft:framed'

type Hooks = {
  /** A draft with work in it was given up. Calling `undo` brings it back. */
  onDiscard: (undo: () => void) => void
}

export function createPicker(surface: Surface, { onDiscard }: Hooks): Picker {
  const state = observable<PickerState>({ name: 'idle' })
  const writing = (): Writing | undefined => [state.get()].find((it) => it.name === 'writing')
  const tool = (): Tool => {
    const now = state.get()
    return now.name === 'idle' ? 'element' : now.tool
  }

  function enter(next: PickerState): void {
    if (writing() ?? next.name === 'writing')
      keep('sessionStorage', DRAFT, next.name === 'writing' && hasWork(next) && next.draft)
    state.set(next)
  }

  function leave(next: PickerState): void {
    const given = writing()
    enter(next)
    if (given && hasWork(given)) onDiscard(() => leave(given))
  }

  function write(subject: Subject): void {
    const annotated = surface.document()
    if (!annotated) return
    const { note = '', category = null } = writing()?.draft ?? {}
    const draft = { ...draftAbout(subject, annotated), note, category }
    enter({
      name: 'writing',
      tool: tool(),
      draft,
      elements: subject.elements,
      adding: false,
      drop: subject.drop ?? null,
    })
  }

  function toggleElement(element: Element): void {
    const [now, annotated] = [writing(), surface.document()]
    if (!now || !annotated || now.elements.length === 0) return write({ elements: [element] })
    const index = now.elements.indexOf(element)
    // The gesture is about the first element, and a note keeps at least one.
    const isFixed = index === 0 && (now.draft.gesture !== null || now.elements.length === 1)
    if (isFixed || (index === -1 && now.elements.length === LIMITS.targetsPerNote)) return
    const elements = index === -1 ? [...now.elements, element] : now.elements.toSpliced(index, 1)
    const { targets } = now.draft
    const draft = {
      ...now.draft,
      targets:
        index === -1
          ? [...targets, describeTarget(element, annotated)]
          : targets.toSpliced(index, 1),
    }
    enter({ ...now, elements, draft, adding: false })
  }

  /** After a reload or a hot update, the draft's elements are new ones. */
  function findElements(): void {
    const [now, annotated] = [writing(), surface.document()]
    if (!now || !annotated) return
    const elements = now.draft.targets.map((target, index) => {
      const last = now.elements[index]
      return last?.isConnected && last.ownerDocument.defaultView ? last : locate(target, annotated)
    })
    if (elements.some((it, index) => it !== now.elements[index])) enter({ ...now, elements })
  }
  surface.changes.subscribe(findElements)

  const draft = recall('sessionStorage', DRAFT) as Submission | null
  if (Array.isArray(draft?.targets)) {
    state.set({
      name: 'writing',
      tool: 'element',
      draft,
      elements: draft.targets.map(() => null),
      adding: false,
      drop: null,
    })
    findElements()
  }

  return {
    ...state,
    enter,
    write,
    toggleElement,
    start: (chosen = 'element', link) =>
      leave({ name: 'picking', tool: chosen, hovered: null, link }),
    edit(changes) {
      const now = writing()
      if (now) enter({ ...now, draft: { ...now.draft, ...changes } })
    },
    showOthers(others) {
      const now = writing()
      if (now) state.set({ ...now, others })
    },
    back: () =>
      leave(
        state.get().name === 'picking'
          ? { name: 'idle' }
          : { name: 'picking', tool: tool(), hovered: null },
      ),
    stop: () => leave({ name: 'idle' }),
  }
}
