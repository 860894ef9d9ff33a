/** The overlay's options that are plain data, so that the plugin can pass them to the page. */
export type OverlaySettings = {
  /** The keyboard shortcut that starts and stops picking elements. Defaults to `alt+a`. */
  hotkey?: string | undefined
  /** The format that the Collect button copies to the clipboard. Defaults to `markdown`. */
  output?: 'markdown' | 'json' | 'both' | undefined
  /** Route patterns such as `/orders/:id` and `/docs/*`. All URLs that match a pattern count as one page. */
  routes?: readonly string[] | undefined
  theme?: 'light' | 'dark' | 'auto' | undefined
  /** The overlay's accent colour, as any CSS colour. */
  accent?: string | undefined
  /** The overlay's language. Defaults to the browser's language. */
  locale?: 'en' | 'fr' | undefined
  /** `live`, the default, sends each note when it is saved. `batch` holds notes back until the user presses Send. */
  mode?: 'live' | 'batch' | undefined
  /** False turns off automatic screenshots. The user can still paste one. */
  screenshots?: boolean | undefined
  /** False turns the flight recorder off. */
  flight?: boolean | undefined
  /** The globals that the flight recorder wraps in order to record their calls. */
  wrap?: readonly ('console' | 'fetch')[] | undefined
}

/** The folders needed to convert source paths reported by other frameworks into paths from the project's root. */
export type ProjectRoots = { root: string; viteRoot: string }

/** Formats a hotkey for display: `alt+a` becomes `Alt+A`. */
export const hotkeyLabel = (hotkey = 'alt+a'): string =>
  hotkey.replace(/\b\w/g, (letter) => letter.toUpperCase())

/** The settings that the server passes to the review shell. `app` is the app's URL path, if the server hosts one. */
export type ShellSettings = { app: string | null; project: string; mount: string }
