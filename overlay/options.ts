import type { Annotation, AnnotationCollection, Build } from '../model/annotation.ts'
import type { OverlaySettings, ProjectRoots } from '../model/overlay-options.ts'
import type { Identity } from '../model/team/reporter.ts'

export type Toast = {
  kind: 'success' | 'error' | 'message'
  title: string
  description?: string | undefined
  action?: { label: string; onClick: () => void } | undefined
}

export type InitOptions = OverlaySettings & {
  /** The address of a team's server, which then keeps the annotations. */
  endpoint?: string | undefined
  /** A `submit` token gives support mode, and a `review` token review mode. */
  token?: string | undefined
  /** Who is using the app. With a signature from its back end, their reports get a badge. */
  reporter?: Identity | undefined
  /** By default, on unless `NODE_ENV` is `production` and there is no `endpoint`. */
  enabled?: boolean | undefined
  /** What to annotate. By default this document; null is nothing, as before a ref is set. */
  target?: Document | HTMLIFrameElement | null | undefined
  /** False leaves out the toolbar, for an app with a trigger of its own. */
  toolbar?: boolean | undefined
  /** False leaves out the note's field, for an app with a form of its own. */
  composer?: boolean | undefined
  /** Called once Collect's clipboard write has succeeded. */
  onCollect?: ((collection: AnnotationCollection) => unknown) | undefined
  /** With no server, gets each new annotation. If it throws, the note stays in its field. */
  onSubmit?: ((annotation: Annotation, picture: Promise<Blob | null>) => unknown) | undefined
  /** Shows toasts in place of the overlay's own toaster. */
  onToast?: ((toast: Toast) => unknown) | undefined
}

export type Options = InitOptions & {
  /** What `enabled` is unless someone sets it. */
  development?: boolean
  /** Set by the Vite plugin, whose server keeps the annotations. */
  roots?: ProjectRoots
  /** Set by the Vite plugin: its base path, and a new value whenever an agent has something for the page. */
  base?: string
  woken?: object | undefined
  /** Set by the Vite plugin in a staging build. */
  build?: Build | undefined
  /** Set by the Vite plugin in a run's preview. */
  run?: string
}
