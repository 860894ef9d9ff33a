import { isTextField } from '../page/dom-tree.ts'

const MODIFIERS = {
  altKey: /alt|option/,
  ctrlKey: /ctrl|control/,
  metaKey: /meta|cmd|command/,
  shiftKey: /shift/,
}

/**
 * Whether a key event is the overlay's hotkey. Typing is left alone: on a Mac, Option+A types `å` and counts only
 * outside text fields, and AltGr+A (`ą`) never counts.
 */
export function isHotkey(event: KeyboardEvent, hotkey = 'alt+a'): boolean {
  const [, modifiers = '', wanted] = /^(.*\+)?(.+)$/.exec(hotkey.toLowerCase()) ?? []
  const key = event.key?.toLowerCase()
  const hasModifiers = Object.entries(MODIFIERS).every(
    ([flag, name]) => event[flag as 'altKey'] === name.test(modifiers),
  )
  if (
    !hasModifiers ||
    event.repeat ||
    event.isComposing ||
    key === 'ą' ||
    event.getModifierState('AltGraph')
  )
    return false

  const isTyping = isTextField(event.composedPath()[0])
  if (key === wanted)
    return !isTyping || key.length > 1 || event.altKey || event.ctrlKey || event.metaKey
  return (
    !isTyping &&
    !/^[a-z]$/.test(key) &&
    event.code.toLowerCase().replace(/^(key|digit)/, '') === wanted
  )
}
