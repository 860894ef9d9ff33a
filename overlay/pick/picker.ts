import { LIMITS } from '../../model/limits.ts'
import { locate } from '../anchor/locate.ts'
import { readStorage } from '../storage/read-storage.ts'
import { writeStorage } from '../storage/write-storage.ts'
import { describeTarget } from '../capture/describe-target.ts'
import { observable, type Observable } from '../observable.ts'
import type { AnnotatedPage } from '../page/annotated-page.ts'
import type { Submission } from '../sync/backend.ts'
import { createDraft } from './create-draft.ts'
import {
  hasUnsavedWork,
  type Link,
  type PickerState,
  type Subject,
  type Tool,
  type Writing,
} from './picker-states.ts'

/**
 * The state machine for picking elements and writing a note: idle → picking → (dragging →) writing → picking → idle.
 * `pointer.ts` and `keyboard.ts` turn DOM events into these calls.
 */
export type Picker = Observable<PickerState> & {
  /** Returns the element picker's state while a note is being written, and otherwise undefined. */
  writing: () => Writing | undefined
  enter: (state: PickerState) => void
  start: (tool?: Tool, link?: Link) => void
  /** Starts a note about some elements, the page or the project, or points the note being written at them. */
  write: (subject: Subject) => void
  /** Adds an element to the note being written, or removes it if the note has it already. */
  toggleElement: (element: Element) => void
  edit: (changes: Partial<Submission>) => void
  /** Outlines the other elements that the current edit could also change. */
  showOthers: (others: Element[]) => void
  /** Goes back one state: from writing or dragging to picking, and from picking to idle. */
  back: () => void
  stop: () => void
}

/** The draft's storage key. A page and its iframe share `sessionStorage`, and each may have an overlay. */
const DRAFT = window === top ? 'draft' : 'draft:framed'

/** `onDiscard` is called when a draft note with unsaved work is discarded. Its `undo` restores the draft. */
export function createPicker(
  annotatedPage: AnnotatedPage,
  onDiscard: (undo: () => void) => void,
): Picker {
  const state = observable<PickerState>({ name: 'idle' })
  const writing = (): Writing | undefined => [state.get()].find((it) => it.name === 'writing')
  const tool = (): Tool => {
    const current = state.get()
    return current.name === 'idle' ? 'element' : current.tool
  }

  function enter(next: PickerState): void {
    const unsaved = next.name === 'writing' && hasUnsavedWork(next) && next.draft
    if (writing() ?? next.name === 'writing') writeStorage('sessionStorage', DRAFT, unsaved)
    state.set(next)
  }

  function leave(next: PickerState): void {
    const previous = writing()
    enter(next)
    if (previous && hasUnsavedWork(previous)) onDiscard(() => leave(previous))
  }

  function write(subject: Subject): void {
    const annotated = annotatedPage.document()
    if (!annotated) return
    const { note = '', category = null } = writing()?.draft ?? {}
    const draft = { ...createDraft(subject, annotated), note, category }
    const { elements, drop = null } = subject
    enter({ name: 'writing', tool: tool(), draft, elements, adding: false, drop })
  }

  function toggleElement(element: Element): void {
    const [current, annotated] = [writing(), annotatedPage.document()]
    if (!current || !annotated || current.elements.length === 0)
      return write({ elements: [element] })
    const index = current.elements.indexOf(element)
    // A note's first element cannot be removed if it is the only one, or if the note's gesture applies to it.
    const isFixed = index === 0 && (current.draft.gesture !== null || current.elements.length === 1)
    if (isFixed || (index === -1 && current.elements.length === LIMITS.targetsPerNote)) return
    const elements =
      index === -1 ? [...current.elements, element] : current.elements.toSpliced(index, 1)
    const targets =
      index === -1
        ? [...current.draft.targets, describeTarget(element, annotated)]
        : current.draft.targets.toSpliced(index, 1)
    enter({ ...current, elements, draft: { ...current.draft, targets }, adding: false })
  }

  /** Finds the draft note's elements again, after a reload or a hot update has replaced them. */
  function findElements(): void {
    const [current, annotated] = [writing(), annotatedPage.document()]
    if (!current || !annotated) return
    const elements = current.draft.targets.map((target, index) => {
      const last = current.elements[index]
      return last?.isConnected && last.ownerDocument.defaultView ? last : locate(target, annotated)
    })
    if (elements.some((it, index) => it !== current.elements[index]))
      enter({ ...current, elements })
  }
  annotatedPage.changes.subscribe(findElements)

  const draft = readStorage('sessionStorage', DRAFT) as Submission | null
  if (Array.isArray(draft?.targets)) {
    const elements = draft.targets.map(() => null)
    state.set({ name: 'writing', tool: 'element', draft, elements, adding: false, drop: null })
    findElements()
  }

  return {
    ...state,
    writing,
    enter,
    write,
    toggleElement,
    start: (chosen = 'element', link) =>
      leave({ name: 'picking', tool: chosen, hovered: null, link }),
    edit(changes) {
      const current = writing()
      if (current) enter({ ...current, draft: { ...current.draft, ...changes } })
    },
    showOthers(others) {
      const current = writing()
      if (current) state.set({ ...current, others })
    },
    back() {
      if (state.get().name === 'picking') leave({ name: 'idle' })
      else leave({ name: 'picking', tool: tool(), hovered: null })
    },
    stop: () => leave({ name: 'idle' }),
  }
}
