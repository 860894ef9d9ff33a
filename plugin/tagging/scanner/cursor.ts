import type { Site } from './jsx-site.ts'

/** Thrown by the quick JSX scanner if the code is invalid, or ambiguous without a full parse. */
export const UNSURE = new Error('The quick scanner is not sure.')

// Scanning uses sticky regular expressions, because they run as native code even before the JIT has warmed up.
const TRIVIA = /(?:\s+|\/\/.*|\/\*[^]*?\*\/)*/y

export const WORD = /[\w$#\u00aa-\u167f\u1681-\u1fff\u2070-\u2fff\u3001-\ufefe\uff00-\uffff]+/y
export const STRING = /"(?:[^"\\\n\r]|\\\r\n|\\[^])*"|'(?:[^'\\\n\r]|\\\r\n|\\[^])*'/y

/** The scanner's position in a file, and the JSX elements found so far. */
export class Cursor {
  readonly code: string
  readonly typescript: boolean
  readonly sites: Site[] = []
  at = 0
  /** How many times a `<` was first scanned as JSX and then rescanned as type parameters. */
  retries = 0

  constructor(code: string, typescript: boolean) {
    this.code = code
    this.typescript = typescript
  }

  get char(): string {
    return this.code.charAt(this.at)
  }

  matches(pattern: RegExp): boolean {
    pattern.lastIndex = this.at
    return pattern.test(this.code)
  }

  skip(pattern: RegExp): boolean {
    if (!this.matches(pattern)) return false
    this.at = pattern.lastIndex
    return true
  }

  /** Advances past a match of the pattern and returns its text, or an empty string if there is no match. */
  consume(pattern: RegExp): string {
    const start = this.at
    return this.skip(pattern) ? this.code.slice(start, this.at) : ''
  }

  expect(pattern: RegExp): void {
    if (!this.skip(pattern)) throw UNSURE
  }

  /** Skips white space and comments. */
  skipTrivia(): void {
    const code = this.code.charCodeAt(this.at)
    if (code <= 32 || code === 47 || code > 126) this.skip(TRIVIA)
  }

  hasLineBreakSince(offset: number): boolean {
    for (let index = offset; index < this.at; index += 1) {
      const code = this.code.charCodeAt(index)
      if (code === 10 || code === 13) return true
    }
    return false
  }
}
