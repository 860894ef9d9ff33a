import type { Annotation } from '../../model/annotations/annotation.ts'
import type { Source } from '../../model/source.ts'
import type { Commands } from '../public-api.ts'
import type { AnnotationAction } from '../sync/backend.ts'

/** An action of an overlay control. It resolves to whether it worked; if it failed, a toast has said why. */
type Attempt<Args extends unknown[] = []> = (...args: Args) => Promise<boolean>

/** What the overlay's controls do. `app/ui-actions.ts` implements them. */
export type UiActions = {
  save: Attempt
  /** Saves the note being written, and has the built-in editor make its change at once. */
  applyNow: Attempt
  /** Has the built-in editor make a saved note's change at once. */
  apply: Attempt<[id: string]>
  reply: Attempt<Parameters<Commands['reply']>>
  update: Attempt<Parameters<Commands['update']>>
  act: Attempt<[id: string, act: AnnotationAction]>
  remove: Attempt<[annotation: Annotation]>
  /** Sets or removes the picture of the saved note with this id or, without an id, of the note being written. */
  setPicture: Attempt<[image: Blob | null, id?: string]>
  loadPicture: (id: string) => Promise<Blob | null>
  jump: (annotation: Annotation) => void
  startLink: (id: string, replace: boolean) => void
  /** Makes an element that the user picked a target of a saved note, or of the note being written. */
  choose: Attempt<[element: Element]>
  collect: Attempt
  hideToolbar: () => void
  openInEditor: Attempt<[source: Source]>
  /** Releases the notes that were held back in batch mode, where notes wait until the user presses Send. */
  send: Attempt
  endReview: Attempt
  run: Attempt
  closeRun: Attempt<[name: string, action: 'accept' | 'discard']>
  /** Opens a view of the review shell. */
  review: Attempt<[view: string]>
  /** Opens the current page in the named run's preview or, for an empty name, in the original app. */
  switchTo: Attempt<[run: string]>
  /** Starts or stops recording a narrated walkthrough. With `resumes`, only continues an interrupted recording. */
  record: Attempt<[resumes?: boolean]>
  /** Shows or hides the QR code that pairs a phone with the dev server. */
  phone: Attempt
  exportFile: Attempt
  importFile: Attempt<[file: File]>
}
