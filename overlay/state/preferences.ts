import { hotkeyLabel } from '../../model/overlay-options.ts'
import { readStorage } from '../storage/read-storage.ts'
import { writeStorage } from '../storage/write-storage.ts'
import { blend, contrastOf, toHex } from '../page/colors.ts'
import { availableLocale, type Locale } from '../messages/translate.ts'
import { observable, type Observable } from '../observable.ts'
import type { Options } from '../options.ts'
import type { Point } from '../page/geometry.ts'

const DEFAULT_ACCENT = '#5b4be1'

/** The settings that the user chose in the overlay. They override the app's options. */
type UserChoices = Pick<Options, 'theme' | 'accent' | 'locale' | 'mode'> & {
  /** The toolbar's distance in pixels from the right and bottom edges of the viewport. */
  dock?: Point
}

type ResolvedPreferences = {
  theme: 'light' | 'dark' | 'auto'
  accent: string
  /** The text colour on the accent colour: white if that has enough contrast, otherwise black. */
  onAccent: string
  locale: Locale
  mode: 'live' | 'batch'
  dock: Point
  isHidden: boolean
  /** The hotkey formatted for display, such as "Alt+A". */
  hotkeyText: string
  toolbar: boolean
  composer: boolean
}

export type Preferences = Observable<ResolvedPreferences> & {
  choose: (changes: UserChoices) => void
  /** Hides the toolbar in this tab only, so that a user with no keyboard gets it back by opening a new tab. */
  hide: (isHidden: boolean) => void
  isCustomized: () => boolean
  refresh: () => void
}

export function createPreferences(options: () => Options): Preferences {
  let choices = (readStorage('localStorage', 'preferences') ?? {}) as UserChoices
  let isHidden = Boolean(readStorage('sessionStorage', 'hidden'))

  function compute(): ResolvedPreferences {
    const settings = { ...options(), ...choices }
    const { theme = 'auto', accent = DEFAULT_ACCENT, locale, mode = 'live', hotkey } = settings
    const { dock = { x: 16, y: 16 }, toolbar = true, composer = true } = settings
    const rgb = blend([{ color: DEFAULT_ACCENT }, { color: accent }])
    return {
      theme,
      accent: toHex(rgb),
      onAccent: contrastOf(rgb, [255, 255, 255]) >= 4.5 ? '#fff' : '#000',
      locale: availableLocale(locale ?? navigator.language, refresh),
      mode,
      dock,
      isHidden,
      hotkeyText: hotkeyLabel(hotkey),
      toolbar,
      composer,
    }
  }
  const resolved = observable(compute())
  function refresh(): void {
    const next = compute()
    if (JSON.stringify(next) !== JSON.stringify(resolved.get())) resolved.set(next)
  }

  return {
    ...resolved,
    refresh,
    isCustomized: () => isHidden || Object.keys(choices).length > 0,
    choose(changes) {
      choices = { ...choices, ...changes }
      writeStorage('localStorage', 'preferences', choices)
      refresh()
    },
    hide(value) {
      isHidden = value
      writeStorage('sessionStorage', 'hidden', value)
      refresh()
    },
  }
}
