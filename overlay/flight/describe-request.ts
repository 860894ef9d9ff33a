import { withoutQueryValues } from '../../model/flight/format-values.ts'

/** Describes a request in one line. Status 0 means no response, and undefined one whose status cannot be read. */
export function describeRequest(
  address: string,
  status: number | undefined,
  ms: number,
  method = '',
): string {
  const outcome = status === 0 ? 'got no answer' : `answered${status ? ` ${status}` : ''}`
  return `${method} ${withoutQueryValues(address)} ${outcome} after ${Math.round(ms)} ms`.trim()
}
