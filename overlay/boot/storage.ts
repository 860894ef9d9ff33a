export type Area = 'localStorage' | 'sessionStorage'

/** Storage can be blocked or full. What is kept there is a convenience, so that is no error. */
export function recall(area: Area, name: string): unknown {
  try {
    return JSON.parse(window[area].getItem(`pinloop:${name}`) ?? 'null')
  } catch {
    return null
  }
}
