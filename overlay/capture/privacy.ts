import { ancestry } from '../page/tree.ts'

/** Marked as private, or typed into a rich text editor. */
export const PRIVATE = '[data-pinloop-private],[contenteditable]:not([contenteditable=false])'
/** What these hold is private, or typed by someone, or no text at all. */
export const SILENT = `${PRIVATE},textarea,script,style`

const PARAMETER = /([?&#;])([\w.%[\]-]+)=([^?&#\s"']+)/g
const SECRET_NAME =
  /token|secret|passw|pwd|credential|signature|jwt|session|(api|access|private|auth|oob).?(key|code)|^(key|code|sig|pass|auth|authorization|otp|sid)$/i

/** Also inside a frame that is. */
export function isPrivate(element: Element | null | undefined): boolean {
  if (!element) return false
  return (
    ancestry(element).some((it) => it.matches(PRIVATE)) ||
    isPrivate(element.ownerDocument.defaultView?.frameElement)
  )
}

function isSecret(name: string, value: string): boolean {
  // A value may be an encoded address, with parameters of its own.
  const inner = value.replace(/%(25)*(3[df]|2[36])/gi, (_, __, code: string) =>
    decodeURIComponent(`%${code}`),
  )
  return (
    SECRET_NAME.test(name) || value.startsWith('eyJ') || (inner !== value && scrub(inner) !== inner)
  )
}

/** Takes secret-looking parameters and passwords out of any address in the text. */
export function scrub(text: string): string {
  return text
    .replace(PARAMETER, (all, lead: string, name: string, value: string) =>
      isSecret(name, value) ? `${lead}${name}=REDACTED` : all,
    )
    .replace(/\/\/[^/\s:@]+:[^/\s@]+@/g, '//')
}
