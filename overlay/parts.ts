import type { ComponentType } from 'react'
import type { Tracker } from './anchor/tracker.ts'
import type { Shell } from './boot/stub.ts'
import type { Translate } from './messages/translate.ts'
import type { Observable, Writable } from './observable.ts'
import type { Toast } from './options.ts'
import type { Surface } from './page/surface.ts'
import type { DraftPicture } from './pick/draft-picture.ts'
import type { Marks } from './pick/marks.ts'
import type { Picker } from './pick/picker.ts'
import type { Preferences } from './preferences.ts'
import type { Backend } from './sync/backend.ts'
import type { Notes } from './sync/notes.ts'

/** What is open in the overlay, besides the picker. */
export type View = {
  panel?: 'list' | 'settings' | undefined
  /** The annotation whose thread shows: in the panel if that is open, else at its pin. */
  thread?: string | undefined
  /** Collect's text, where the clipboard refused it. */
  manualCopy?: string | undefined
}

export type Parts = Shell & {
  surface: Surface
  backend: Backend
  notes: Notes
  tracker: Tracker
  picker: Picker
  marks: Observable<Marks>
  picture: DraftPicture
  preferences: Preferences
  view: Writable<View>
  /** What code that was loaded on demand shows above the toolbar. */
  cards: Writable<ComponentType[]>
  t: Translate
  toast: (toast: Toast) => void
}
