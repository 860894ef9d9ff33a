import type { ComponentType } from 'react'
import type { PinTracker } from '../anchor/pin-tracker.ts'
import type { PageRecorder } from '../flight/page-recorder.ts'
import type { Translate } from '../messages/translate.ts'
import type { Observable, Writable } from '../observable.ts'
import type { Toast } from '../options.ts'
import type { AnnotatedPage } from '../page/annotated-page.ts'
import type { BootContext } from '../page/boot-context.ts'
import type { DraftPicture } from '../pick/draft-picture.ts'
import type { Highlights } from '../pick/highlights.ts'
import type { Picker } from '../pick/picker.ts'
import type { Preferences } from './preferences.ts'
import type { Backend } from '../sync/backend.ts'
import type { Notes } from '../sync/notes-store.ts'

/** Which panels and dialogs of the overlay are open. The picker has its own state. */
export type View = {
  panel?: 'list' | 'settings' | undefined
  /** The id of the annotation whose thread is open: in the panel if the panel is open, otherwise at its pin. */
  thread?: string | undefined
  /** The collected notes as text, shown for copying by hand if the clipboard write failed. */
  manualCopy?: string | undefined
}

export type Parts = BootContext & {
  /** Loads the flight recorder. */
  flight: () => Promise<PageRecorder>
  annotatedPage: AnnotatedPage
  backend: Backend
  notes: Notes
  tracker: PinTracker
  picker: Picker
  highlights: Observable<Highlights>
  picture: DraftPicture
  preferences: Preferences
  view: Writable<View>
  /** The cards above the toolbar that features loaded on demand have added, as React components. */
  cards: Writable<ComponentType[]>
  t: Translate
  toast: (toast: Toast) => void
}
