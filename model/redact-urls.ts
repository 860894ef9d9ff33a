const PARAMETER = /([?&#;])([\w.%[\]-]+)=([^?&#\s"']+)/g
export const SECRET_NAME =
  /token|secret|passw|pwd|credential|signature|jwt|session|(api|access|private|auth|oob).?(key|code)|^(key|code|sig|pass|auth|authorization|otp|sid)$/i

function isSecret(name: string, value: string): boolean {
  // A parameter's value may be an encoded URL with secret parameters of its own.
  const inner = value.replace(/%(25)*(3[df]|2[36])/gi, (_, __, code: string) =>
    decodeURIComponent(`%${code}`),
  )
  return (
    SECRET_NAME.test(name) ||
    value.startsWith('eyJ') ||
    (inner !== value && redactUrls(inner) !== inner)
  )
}

/** Redacts secret-looking query parameters, and removes passwords, in every URL in a text. */
export function redactUrls(text: string): string {
  return text
    .replace(PARAMETER, (all, lead: string, name: string, value: string) =>
      isSecret(name, value) ? `${lead}${name}=REDACTED` : all,
    )
    .replace(/\/\/[^/\s:@]*:[^/\s@]+@/g, '//')
}
