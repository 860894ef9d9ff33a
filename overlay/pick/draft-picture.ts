import { debugError } from '../../model/debug.ts'
import { elementRegionOf } from '../anchor/element-region.ts'
import type { BootContext } from '../page/boot-context.ts'
import { isPrivate } from '../page/private-elements.ts'
import { observable, type Observable } from '../observable.ts'
import { isRendered } from '../page/geometry.ts'
import type { AnnotatedPage } from '../page/annotated-page.ts'
import { openKeyValueStore } from '../storage/browser-storage.ts'
import type { Picker } from './picker.ts'
import type { Writing } from './picker-states.ts'

/** A draft note's picture: null if it has none, and undefined while the screenshot is being taken. */
type Picture = Blob | null | undefined
type StoredPicture = { clientId: string; picture: Blob | null; isOwn: boolean }

export type DraftPicture = Observable<Picture> & {
  /** Sets a picture that the user chose: a drawing, a pasted image, or none. No later screenshot replaces it. */
  replace: (picture: Blob | null) => void
  /** Resolves with the picture once it is ready, which may be after the note was saved. */
  whenReady: () => Promise<Blob | null>
}

/** Takes a screenshot for the note being written, and stores it so that it survives a reload. */
export function trackDraftPicture(
  { options, emit }: BootContext,
  picker: Picker,
  annotatedPage: AnnotatedPage,
): DraftPicture {
  const picture = observable<Picture>(null)
  const stored = openKeyValueStore<StoredPicture>('draft')
  const awaited = new WeakSet<object>()
  let ready = Promise.resolve<Blob | null>(null)
  let current = { clientId: '', elements: [] as Writing['elements'], isOwn: false }

  async function capturePicture({ elements, draft }: Writing, isCurrent: () => boolean) {
    const earlier = await stored.get('picture').catch(debugError)
    // Reuse the stored picture if the user chose it, or if an element is gone and cannot be captured again.
    if (earlier?.clientId === draft.clientId && (earlier.isOwn || !elements.every(isRendered)))
      return earlier.picture
    const page = elements[0]?.ownerDocument ?? annotatedPage.document()
    if (options().screenshots === false || !page || isPrivate(page.documentElement) || !draft.page)
      return null
    const { takeScreenshot } = await import('../capture/screenshot.ts')
    if (!isCurrent() || !elements.every(isRendered)) return takeScreenshot(page, null)
    const boxes = elements
      .filter((element) => element.ownerDocument === page)
      .map((element, index) => elementRegionOf(element, index === 0 ? draft.gesture : null).box())
    return takeScreenshot(page, boxes)
  }

  function setPicture(blob: Blob | null): void {
    picture.set(blob)
    const { clientId, isOwn } = current
    if (blob ?? isOwn) stored.set('picture', { clientId, picture: blob, isOwn }).catch(debugError)
  }

  function update(): void {
    const state = picker.writing()
    if (!state) return
    const { elements, draft } = state
    if (draft.clientId === current.clientId && (elements === current.elements || current.isOwn))
      return
    const started = (current = { clientId: draft.clientId, elements, isOwn: false })
    // A screenshot that a saved note is waiting for is finished even if the user has begun the next note.
    const isCurrent = (): boolean => current === started || awaited.has(started)
    picture.set(undefined)
    ready = capturePicture(state, isCurrent).catch((error: Error) => {
      emit('error', error)
      return null
    })
    void ready.then((blob) => current === started && setPicture(blob))
  }
  picker.subscribe(update)
  update()

  return {
    ...picture,
    replace(blob) {
      current = { ...current, isOwn: true }
      ready = Promise.resolve(blob)
      setPicture(blob)
      const state = picker.writing()
      if (blob && state) picker.enter({ ...state, hasOwnPicture: true })
    },
    whenReady() {
      awaited.add(current)
      return ready
    },
  }
}
