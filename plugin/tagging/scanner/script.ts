import { STRING, UNSURE, WORD, type Cursor } from './cursor.ts'
import { scanElement } from './jsx.ts'
import { Scope } from './scope.ts'
import { mayBeTypeParameters, skipTypeArguments } from './type-arguments.ts'

const MAX_RETRIES = 100

const REGEX = /\/(?:[^\\/[\n\r]|\\.|\[(?:[^\]\\\n\r]|\\.)*\])+\/\w*/y
const TEMPLATE_TEXT = /(?:[^`\\$]+|\\[^]|\$(?!\{))*/y
const OPERATOR = /=>|\+\+|--|\.\.\.|\?\.(?!\d)|<<|[-+*/%&|^<>!=?]=+|[-+*/%&|^<>!=?:~@]/y
/** `</` and `/>` occur only in JSX, so finding one in plain code means that the scanner missed an element. */
const JSX_ONLY_TOKEN = /<\/|\/>/y

const words = (list: string): Set<string> => new Set(list.split(' '))
/** The keywords that are followed by an operand. */
const OPERATOR_WORDS = words(
  'return typeof instanceof in of new delete void throw case default do else yield await extends',
)
/** The keywords that continue a statement across a line break. Any other word there starts a new statement. */
const CONTINUING_WORDS = words('as satisfies in of instanceof extends implements')
const CONDITION_WORDS = words('if while for with')
const CLOSERS: Record<string, string> = { '(': ')', '[': ']', '{': '}' }

/** The kind of the last token. It decides whether `/` starts a regular expression, and whether `<` starts JSX. */
type TokenKind = 'operator' | 'dot' | 'word' | 'property' | 'parenthesis' | 'brace' | 'literal'

/** Reads the tokens inside one pair of brackets. */
class Reader {
  readonly #cursor: Cursor
  readonly #scope: Scope
  #last: TokenKind = 'operator'
  /** The last token's text, if that token was a word. */
  #word = ''

  constructor(cursor: Cursor, scope: Scope) {
    this.#cursor = cursor
    this.#scope = scope
  }

  get #hasOperand(): boolean {
    return this.#last !== 'operator' && this.#last !== 'dot'
  }

  #saw(last: TokenKind, word = ''): void {
    this.#last = last
    this.#word = word
  }

  /** Reads tokens up to and including the bracket `closer`. An empty `closer` means the end of the file. */
  readTo(closer: string): void {
    const cursor = this.#cursor
    for (;;) {
      const lastEnd = cursor.at
      cursor.skipTrivia()
      const { char } = cursor
      switch (char) {
        case closer:
          cursor.at += 1
          return
        case '(':
        case '[':
        case '{':
          this.#readBrackets(char)
          break
        case '"':
        case "'":
          cursor.expect(STRING)
          this.#saw('literal')
          break
        case '`':
          this.#readTemplate()
          break
        case ',':
        case ';':
          cursor.at += 1
          this.#scope.restart()
          this.#saw('operator')
          break
        case '<':
        case '/':
          this.#readAmbiguous(char, lastEnd)
          break
        default:
          if (!this.#readWord(lastEnd)) this.#readOperator(lastEnd)
      }
    }
  }

  #readWord(lastEnd: number): boolean {
    const cursor = this.#cursor
    const startsLine = this.#hasOperand && cursor.hasLineBreakSince(lastEnd)
    const word = cursor.consume(WORD)
    if (!word) return false
    if (this.#last === 'dot') {
      this.#saw('property', word)
      return true
    }
    const continues = CONTINUING_WORDS.has(word) || CONTINUING_WORDS.has(this.#word)
    if (startsLine && !continues) this.#scope.restart()
    const isOperator = OPERATOR_WORDS.has(word)
    this.#scope.word(word, isOperator)
    // Treat `for await` as `for`, so that the parentheses after it count as a loop's head.
    const isForAwait = this.#word === 'for' && word === 'await'
    this.#saw(isOperator ? 'operator' : 'word', isForAwait ? 'for' : word)
    return true
  }

  #readOperator(lastEnd: number): void {
    const cursor = this.#cursor
    const isAttached = this.#hasOperand && !cursor.hasLineBreakSince(lastEnd)
    const operator = cursor.consume(OPERATOR)
    if (!operator) {
      if (cursor.char !== '.') throw UNSURE
      // The dot in `1.` is part of the number, and not a property access.
      const endsNumber = this.#last === 'word' && /^\d[\d_]*$/.test(this.#word)
      cursor.at += 1
      this.#saw(endsNumber ? 'literal' : 'dot')
    } else if (!isAttached || (operator !== '!' && operator !== '++' && operator !== '--')) {
      const property = this.#last === 'property' ? this.#word : undefined
      this.#scope.operator(operator, property, this.#last === 'parenthesis')
      this.#saw(operator === '?.' ? 'dot' : 'operator')
    }
  }

  #readBrackets(bracket: string): void {
    const isCondition = this.#last !== 'property' && CONDITION_WORDS.has(this.#word)
    const mayBeBody = this.#hasOperand || this.#word === 'void'
    this.#cursor.at += 1
    new Reader(this.#cursor, this.#scope.open(bracket, this.#word)).readTo(CLOSERS[bracket] ?? '')
    if (bracket === '{' && mayBeBody) this.#scope.closeBody()
    if (bracket === '(') this.#saw(isCondition ? 'operator' : 'parenthesis')
    else this.#saw(bracket === '{' ? 'brace' : 'literal')
  }

  #readTemplate(): void {
    const cursor = this.#cursor
    cursor.at += 1
    for (cursor.skip(TEMPLATE_TEXT); cursor.char !== '`'; cursor.skip(TEMPLATE_TEXT)) {
      if (cursor.char !== '$') throw UNSURE
      cursor.at += 2
      scanBraces(cursor, this.#scope.component)
    }
    cursor.at += 1
    this.#saw('literal')
  }

  #readAmbiguous(char: string, lastEnd: number): void {
    const cursor = this.#cursor
    // `<` and `/` are ambiguous after `}` (a block or an object?) and after `of` (a keyword or a variable?).
    if (this.#last === 'brace' || this.#word === 'of') throw UNSURE
    if (this.#hasOperand || this.#last === 'dot') {
      if (cursor.matches(JSX_ONLY_TOKEN)) throw UNSURE
      if (char === '/' || !skipTypeArguments(cursor)) this.#readOperator(lastEnd)
    } else if (char === '/') {
      cursor.expect(REGEX)
      this.#saw('literal')
    } else {
      this.#readElementOrTypeParameters()
    }
  }

  #readElementOrTypeParameters(): void {
    const cursor = this.#cursor
    const { at, sites } = cursor
    const found = sites.length
    try {
      scanElement(cursor, this.#scope.component, false, scanBraces)
      this.#saw('literal')
    } catch (error) {
      cursor.at = at
      sites.length = found
      cursor.retries += 1
      const isType =
        cursor.retries <= MAX_RETRIES && mayBeTypeParameters(cursor) && skipTypeArguments(cursor)
      if (!isType) throw error
    }
  }
}

function scanBraces(cursor: Cursor, component: string | null): void {
  new Reader(cursor, new Scope(component)).readTo('}')
}

export function scanScript(cursor: Cursor): void {
  cursor.skip(/#!.*/y)
  new Reader(cursor, new Scope(null)).readTo('')
}
