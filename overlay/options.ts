import type { Annotation, AnnotationCollection, Build } from '../model/annotations/annotation.ts'
import type { OverlaySettings, ProjectRoots } from '../model/overlay-options.ts'
import type { Identity } from '../model/annotations/reporter.ts'

export type Toast = {
  kind: 'success' | 'error' | 'message'
  title: string
  description?: string | undefined
  action?: { label: string; onClick: () => void } | undefined
}

export type InitOptions = OverlaySettings & {
  /** The URL of a team server. If set, annotations are stored there. */
  endpoint?: string | undefined
  /** A team server's token. A `submit` token shows a simple report form, and a `review` token the whole overlay. */
  token?: string | undefined
  /** The app's signed-in user. If the app's back end signs this identity, their reports get a verified badge. */
  reporter?: Identity | undefined
  /** Whether the overlay runs. Defaults to true, unless `NODE_ENV` is `production` and there is no `endpoint`. */
  enabled?: boolean | undefined
  /** The document or iframe to annotate; this document by default. Null, as from an unset ref, means nothing. */
  target?: Document | HTMLIFrameElement | null | undefined
  /** False hides the toolbar, for an app that starts picking from its own button. */
  toolbar?: boolean | undefined
  /** False hides the text field for writing a note, for an app that has its own form. */
  composer?: boolean | undefined
  /** Called after the Collect button has copied the annotations to the clipboard. */
  onCollect?: ((collection: AnnotationCollection) => unknown) | undefined
  /** Receives each new annotation if there is no server. If it throws, the note stays in the text field. */
  onSubmit?: ((annotation: Annotation, picture: Promise<Blob | null>) => unknown) | undefined
  /** Shows toasts in place of the overlay's own toaster. */
  onToast?: ((toast: Toast) => unknown) | undefined
}

export type Options = InitOptions & {
  /** The default for `enabled`: true in a development build. */
  development?: boolean
  /** The project's directories. Set only by the Vite plugin, whose dev server then stores the annotations. */
  roots?: ProjectRoots
  /** Vite's base path. Set by the Vite plugin. */
  base?: string
  /** Replaced by a new object whenever the server announces a change. Setting it also makes the overlay's UI load. */
  wakeSignal?: object | undefined
  /** Identifies the build that the page comes from. Set by the Vite plugin in a staging build. */
  build?: Build | undefined
  /** The run's name. Set by the Vite plugin if the page is a preview of a run. */
  run?: string
}
