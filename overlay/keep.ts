import type { Area } from './boot/storage.ts'

/** Stores what `recall` reads. An empty value removes it. */
export function keep(area: Area, name: string, value: unknown): void {
  try {
    if (value) window[area].setItem(`pinloop:${name}`, JSON.stringify(value))
    else window[area].removeItem(`pinloop:${name}`)
  } catch {
    // Storage is blocked or full.
  }
}
