function isTextField(target: EventTarget | undefined): boolean {
  const element = target as Partial<HTMLElement> | undefined
  return Boolean(element?.isContentEditable) || /^(input|textarea)$/.test(element?.localName ?? '')
}

/** Alt+A. On a Mac that types `å`, which a text field keeps. AltGr+A, which types `ą`, never counts. */
export function isHotkey(event: KeyboardEvent): boolean {
  const { altKey, ctrlKey, metaKey, shiftKey, repeat, key, code } = event
  if (!altKey || ctrlKey || metaKey || shiftKey || repeat || event.getModifierState('AltGraph'))
    return false
  if (/^[a-z]$/i.test(key)) return key.toLowerCase() === 'a'
  return code === 'KeyA' && key !== 'ą' && !isTextField(event.composedPath()[0])
}
