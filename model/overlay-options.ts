/** The overlay's options that are plain data, so that the plugin can pass them to the page. */
export type OverlaySettings = {
  /** Starts and stops picking. By default `alt+a`. */
  hotkey?: string | undefined
  /** What Collect copies. By default `markdown`. */
  output?: 'markdown' | 'json' | 'both' | undefined
  /** Patterns such as `/orders/:id` and `/docs/*`, each of which makes many addresses one page. */
  routes?: readonly string[] | undefined
  theme?: 'light' | 'dark' | 'auto' | undefined
  /** Any CSS colour. */
  accent?: string | undefined
  /** By default, the browser's. */
  locale?: 'en' | 'fr' | undefined
  /** `live`, the default, sends each note when it is saved. `batch` holds them until Send. */
  mode?: 'live' | 'batch' | undefined
  /** False takes no screenshots. A person can still paste one. */
  screenshots?: boolean | undefined
  /** False turns the flight recorder off. */
  flight?: boolean | undefined
  /** Has the flight recorder see what goes through these. */
  wrap?: readonly ('console' | 'fetch')[] | undefined
}

/** Turns the paths that other frameworks give into paths from the project's root. */
export type ProjectRoots = { root: string; viteRoot: string }

/** A hotkey as people read it. */
export const hotkeyLabel = (hotkey = 'alt+a'): string =>
  hotkey.replace(/\b\w/g, (letter) => letter.toUpperCase())

/** What the server tells the review shell. `app` is the app's path, where the server has one. */
export type ShellSettings = { app: string | null; project: string; mount: string }
