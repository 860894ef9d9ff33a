import { ancestry } from '../page/tree.ts'

export const PRIVATE = '[data-pinloop-private]'
/** What these hold is private, or typed by someone, or no text at all. */
export const SILENT = `${PRIVATE},textarea,[contenteditable]:not([contenteditable=false]),script,style`

const PARAMETER = /([?&#;])([\w.%[\]-]+)=([^&#\s"']+)/g
const SECRET_NAME =
  /token|secret|passw|pwd|credential|signature|jwt|session|(api|access|private).?key|^(key|code|sig|auth|authorization|otp|sid)$/i

export function isSilent(element: Element): boolean {
  return ancestry(element).some((it) => it.matches(SILENT))
}

/** Takes secret-looking parameters and passwords out of any address in the text. */
export function scrub(text: string): string {
  return text
    .replace(PARAMETER, (all, lead: string, name: string, value: string) =>
      SECRET_NAME.test(name) || value.startsWith('eyJ') ? `${lead}${name}=REDACTED` : all,
    )
    .replace(/\/\/[^/\s:@]+:[^/\s@]+@/g, '//')
}
