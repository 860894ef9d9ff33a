import type { Annotation, AnnotationCollection, Revision } from '../model/annotation.ts'
import type { PageToolInput, PageToolName, ToolDefinition } from '../model/page-tools.ts'
import type { Target } from '../model/target.ts'
import type { FlightCalls, Wrappable } from './flight/calls.ts'

export type OverlayEvents = {
  added: Annotation
  replied: Annotation
  resolved: Annotation
  'anchor-lost': Annotation
  /** Picking started. */
  opened: undefined
  closed: undefined
  error: Error
  /** Anything in `OverlayState` changed. */
  changed: OverlayState
}

export type OverlayState = {
  /** Oldest first, those still queued among them. */
  annotations: Annotation[]
  picking: boolean
  /** What was picked and waits for its note, or null. */
  picked: Target[] | null
}

export type Emit = <Type extends keyof OverlayEvents>(
  type: Type,
  detail: OverlayEvents[Type],
) => void

type NoteDetails = Pick<Revision, 'category' | 'artifact'>

/** Each of these loads the overlay's UI if it is not there yet. */
export type Commands = {
  /** Starts picking. */
  open: () => Promise<void>
  /** Stops picking, and drops what was picked. */
  close: () => Promise<void>
  /** Saves a note on `elements`, else on what was picked, else on the page. */
  add: (note: string, details?: NoteDetails & { elements?: Element[] }) => Promise<Annotation>
  list: () => Promise<Annotation[]>
  reply: (id: string, body: string) => Promise<Annotation>
  update: (id: string, changes: NoteDetails & { note?: string }) => Promise<Annotation>
  resolve: (id: string) => Promise<Annotation>
  reopen: (id: string) => Promise<Annotation>
  remove: (id: string) => Promise<void>
  /** Copies the open annotations. */
  collect: () => Promise<AnnotationCollection>
  /** An annotation's elements as they are now, with null for each lost one. */
  locate: (id: string) => Promise<(Element | null)[]>
  /** All annotations and their pictures, as JSON text. */
  exportJson: () => Promise<string>
  importJson: (json: string) => Promise<{ imported: number; skipped: number }>
  /** The definitions of the tools for an agent that reviews the page. */
  tools: () => Promise<ToolDefinition[]>
  /** Runs one of them, as an agent. */
  callTool: <Name extends PageToolName>(name: Name, input?: PageToolInput<Name>) => Promise<unknown>
}

/** What `init` returns, and `window.pinloop` is. */
export type Pinloop = Commands &
  FlightCalls & {
    /** Records what goes through `console` or `fetch`. Gives a function that undoes it. */
    wrap: (...what: Wrappable[]) => Promise<() => void>
    inspect: (element: Element) => Promise<Target>
    /** Gives a function that removes the listener. */
    on: <Type extends keyof OverlayEvents>(
      type: Type,
      listener: (detail: OverlayEvents[Type]) => unknown,
    ) => () => void
    /** Takes the overlay out of the page. Saved annotations stay where they are kept. */
    destroy: () => void
  }

declare global {
  interface Window {
    pinloop?: Pinloop
  }
}
