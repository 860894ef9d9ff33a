/** Returns the 32-bit FNV-1a hash of a text, or of its range from `start` to `end`. */
export function hash(text: string, start = 0, end = text.length, seed = 0x811c9dc5): number {
  let value = seed
  for (let index = start; index < end; index += 1) {
    value = Math.imul(value ^ text.charCodeAt(index), 0x01000193)
  }
  return value >>> 0
}
