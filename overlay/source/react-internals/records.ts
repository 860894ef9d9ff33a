import { fiberOf } from './fibers.ts'

/** The keys above an element that name a record. One that is only a position names nothing. */
export function recordKeysOf(element: Element): string[] {
  const keys: string[] = []
  for (let fiber = fiberOf(element); fiber; fiber = fiber.return) {
    // `Children.map` prefixes keys, and makes them up for children that have none.
    const key = fiber.key?.replace(/^\.[\w:]*\$?/, (prefix) => (prefix.endsWith('$') ? '' : '.'))
    if (key && key !== '.' && key !== String(fiber.index)) keys.push(key)
  }
  return keys
}
