import type { Annotation } from '../../model/annotations/annotation.ts'
import type { Source } from '../../model/source.ts'
import type { Commands } from '../public-api.ts'
import type { AnnotationAction } from '../sync/backend.ts'

/** Resolves to whether the action worked. If it failed, a toast has said why. */
type Attempt<Args extends unknown[] = []> = (...args: Args) => Promise<boolean>

/** What the overlay's controls do. `app/ui-actions.ts` implements them. */
export type UiActions = {
  save: Attempt
  /** Saves the note being written, and has the built-in editor make its change at once. */
  applyNow: Attempt
  /** The same for a saved note. */
  apply: Attempt<[id: string]>
  reply: Attempt<Parameters<Commands['reply']>>
  update: Attempt<Parameters<Commands['update']>>
  act: Attempt<[id: string, act: AnnotationAction]>
  remove: Attempt<[annotation: Annotation]>
  /** With no id, for the note being written. */
  setPicture: Attempt<[image: Blob | null, id?: string]>
  loadPicture: (id: string) => Promise<Blob | null>
  jump: (annotation: Annotation) => void
  startLink: (id: string, replace: boolean) => void
  /** Takes a picked element: for a saved note, or for the one being written. */
  choose: Attempt<[element: Element]>
  collect: Attempt
  hideToolbar: () => void
  openInEditor: Attempt<[source: Source]>
  /** Sends the notes that batch mode holds. */
  send: Attempt
  endReview: Attempt
  run: Attempt
  closeRun: Attempt<[name: string, action: 'accept' | 'discard']>
  /** Opens a view of the review shell. */
  review: Attempt<[view: string]>
  /** Goes to this route in a run's preview, or with no name in the original. */
  switchTo: Attempt<[run: string]>
  /** Starts or stops a walkthrough. With `resumes`, it only resumes an interrupted one. */
  record: Attempt<[resumes?: boolean]>
  /** Shows or hides the QR code for a phone. */
  phone: Attempt
  exportFile: Attempt
  importFile: Attempt<[file: File]>
}
