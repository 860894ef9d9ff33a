import { debugError } from '../../model/debug.ts'

/** Copies text with the deprecated `execCommand`, since pages on plain HTTP have no `navigator.clipboard`. */
function copyBySelection(text: string, root: ShadowRoot): boolean {
  const field = document.createElement('textarea')
  field.value = text
  field.style.cssText = 'position: fixed; opacity: 0'
  root.append(field)
  field.select()
  // oxlint-disable-next-line typescript/no-deprecated
  const copied = document.execCommand('copy')
  field.remove()
  return copied
}

/** Returns whether the text reached the clipboard. */
export async function copyText(text: string, root: ShadowRoot): Promise<boolean> {
  try {
    await navigator.clipboard.writeText(text)
    return true
  } catch (error) {
    debugError(error)
    return copyBySelection(text, root)
  }
}
