import type { Annotation, AnnotationCollection, Revision } from '../model/annotations/annotation.ts'
import type {
  PageToolInput,
  PageToolName,
  ToolDefinition,
} from '../model/annotations/page-tools.ts'
import type { Target } from '../model/annotations/target.ts'
import type { FlightCalls, Wrappable } from './flight-calls.ts'

export type OverlayEvents = {
  added: Annotation
  replied: Annotation
  resolved: Annotation
  'anchor-lost': Annotation
  /** Fires when the user starts picking elements. */
  opened: undefined
  closed: undefined
  error: Error
  /** Fires when any field of `OverlayState` changes. */
  changed: OverlayState
}

export type OverlayState = {
  /** All annotations, oldest first, including those still queued for the server. */
  annotations: Annotation[]
  picking: boolean
  /** The picked elements for which a note is being written, or null. */
  picked: Target[] | null
}

export type Emit = <Type extends keyof OverlayEvents>(
  type: Type,
  detail: OverlayEvents[Type],
) => void

type NoteDetails = Pick<Revision, 'category' | 'artifact'>

/** The overlay's public commands. Each one first loads the overlay's UI if necessary. */
export type Commands = {
  /** Starts picking elements in the page. */
  open: () => Promise<void>
  /** Stops picking, and discards the picked elements. */
  close: () => Promise<void>
  /** Saves a note on `elements` if given, otherwise on the picked elements, otherwise on the page. */
  add: (note: string, details?: NoteDetails & { elements?: Element[] }) => Promise<Annotation>
  list: () => Promise<Annotation[]>
  reply: (id: string, body: string) => Promise<Annotation>
  update: (id: string, changes: NoteDetails & { note?: string }) => Promise<Annotation>
  resolve: (id: string) => Promise<Annotation>
  reopen: (id: string) => Promise<Annotation>
  remove: (id: string) => Promise<void>
  /** Copies the open annotations to the clipboard, and returns them. */
  collect: () => Promise<AnnotationCollection>
  /** Finds an annotation's elements in the current page, with null for each one that cannot be found. */
  locate: (id: string) => Promise<(Element | null)[]>
  /** Returns all annotations and their pictures as JSON text. */
  exportJson: () => Promise<string>
  importJson: (json: string) => Promise<{ imported: number; skipped: number }>
  /** Returns the definitions of the tools that an agent can use to review the page. */
  tools: () => Promise<ToolDefinition[]>
  /** Runs one of the page review tools. Notes and replies that it writes have an agent as their author. */
  callTool: <Name extends PageToolName>(name: Name, input?: PageToolInput<Name>) => Promise<unknown>
}

/** The overlay's public API, returned by `init` and available as `window.pinloop`. */
export type Pinloop = Commands &
  FlightCalls & {
    /** Records `console` or `fetch` calls in the flight recorder. Returns a function that stops the recording. */
    wrap: (...what: Wrappable[]) => Promise<() => void>
    inspect: (element: Element) => Promise<Target>
    /** Adds a listener for an overlay event. Returns a function that removes the listener. */
    on: <Type extends keyof OverlayEvents>(
      type: Type,
      listener: (detail: OverlayEvents[Type]) => unknown,
    ) => () => void
    /** Removes the overlay from the page. Saved annotations are not deleted. */
    destroy: () => void
  }

declare global {
  interface Window {
    pinloop?: Pinloop
  }
}
