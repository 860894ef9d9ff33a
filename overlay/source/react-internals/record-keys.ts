import { fiberOf } from './fibers.ts'

/** Returns the React keys of an element and its ancestors that identify a data record. Index keys are left out. */
export function recordKeysOf(element: Element): string[] {
  const keys: string[] = []
  for (let fiber = fiberOf(element); fiber; fiber = fiber.return) {
    // `Children.map` prefixes keys, and generates keys for children that have none.
    const key = fiber.key?.replace(/^\.[\w:]*\$?/, (prefix) => (prefix.endsWith('$') ? '' : '.'))
    if (key && key !== '.' && key !== String(fiber.index)) keys.push(key)
  }
  return keys
}
