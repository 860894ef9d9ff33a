type Area = 'localStorage' | 'sessionStorage'

/** Storage can be blocked or full. What is kept through these is a convenience, so that is no error. */
export function recall(area: Area, name: string): unknown {
  try {
    return JSON.parse(window[area].getItem(`pinloop:${name}`) ?? 'null')
  } catch {
    return null
  }
}

export function keep(area: Area, name: string, value: unknown): void {
  try {
    if (value) window[area].setItem(`pinloop:${name}`, JSON.stringify(value))
    else window[area].removeItem(`pinloop:${name}`)
  } catch {
    // See above.
  }
}
