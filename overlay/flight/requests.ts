import { withoutValues } from '../../model/flight/describe.ts'

/** A request in words. With no status it got no answer that the app may read. */
export function describeRequest(
  address: string,
  status: number | undefined,
  ms: number,
  method = '',
): string {
  const outcome = status === 0 ? 'got no answer' : `answered${status ? ` ${status}` : ''}`
  return `${method} ${withoutValues(address)} ${outcome} after ${Math.round(ms)} ms`.trim()
}
