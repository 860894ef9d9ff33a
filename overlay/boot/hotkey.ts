import { isTextField } from '../page/tree.ts'

const MODIFIERS = {
  altKey: /alt|option/,
  ctrlKey: /ctrl|control/,
  metaKey: /meta|cmd|command/,
  shiftKey: /shift/,
}

/** On a Mac, Option+A types `å`, which a text field keeps. AltGr+A types `ą`, and never counts. */
export function isHotkey(event: KeyboardEvent, hotkey = 'alt+a'): boolean {
  const [, held = '', wanted] = /^(.*\+)?(.+)$/.exec(hotkey.toLowerCase()) ?? []
  const key = event.key?.toLowerCase()
  const hasModifiers = Object.entries(MODIFIERS).every(
    ([flag, name]) => event[flag as 'altKey'] === name.test(held),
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
