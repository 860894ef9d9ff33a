import { asComponentName, MAKES_ELEMENTS } from '../site.ts'

type Phase =
  | 'expression'
  /** After `const`, `let` or `var`. */
  | 'declaring'
  /** After the declared name, until its `=`. */
  | 'declared'
  /** Between an arrow function's `):` and its `=>`. */
  | 'return-type'
  /** After `function` or `class`, where its own name may come. */
  | 'unnamed'
  /** From there to the end of its body. */
  | 'head'

/** Follows the tokens inside one pair of brackets, to know which component they are in. */
export class Scope {
  component: string | null
  readonly #outer: string | null
  readonly #outerBinding: string | undefined
  #binding: string | undefined
  #phase: Phase = 'expression'
  /** The component that was current before a function or class began. */
  #before: string | null = null

  constructor(component: string | null, binding?: string) {
    this.component = this.#outer = component
    this.#binding = this.#outerBinding = binding
  }

  /** At a comma, or the end of a statement. */
  restart(): void {
    this.component = this.#outer
    this.#binding = this.#outerBinding
    this.#phase = 'expression'
  }

  #enterFunction(): void {
    this.component = asComponentName(this.#binding) ?? this.component
    this.#binding = undefined
  }

  word(word: string, isOperator: boolean): void {
    if (this.#phase === 'declaring') {
      this.#binding = word
      this.#phase = 'declared'
    } else if (this.#phase === 'unnamed') {
      this.component = asComponentName(word) ?? this.component
      this.#phase = 'head'
    } else if (this.#phase !== 'expression') {
      return
    } else if (word === 'const' || word === 'let' || word === 'var') {
      this.#phase = 'declaring'
    } else if (word === 'function' || word === 'class') {
      this.#before = this.component
      this.#enterFunction()
      this.#phase = 'unnamed'
    } else if (isOperator) {
      this.#binding = undefined
    }
  }

  /** `property` is the name just before the operator, if that came after a dot. */
  operator(operator: string, property: string | undefined, afterParenthesis: boolean): void {
    const phase = this.#phase
    if (phase === 'declared') {
      if (operator === '=') this.#phase = 'expression'
    } else if (phase === 'head' || (phase === 'unnamed' && operator === '*')) {
      return
    } else if (operator === '=>') {
      this.#enterFunction()
      this.#phase = 'expression'
    } else if (phase === 'return-type') {
      return
    } else if (operator === ':' && afterParenthesis && this.#binding) {
      this.#phase = 'return-type'
    } else {
      this.#binding = operator === '=' ? property : undefined
      this.#phase = 'expression'
    }
  }

  /** The scope inside a bracket that opens here, after the word `callee` if there is one. */
  open(bracket: string, callee: string): Scope {
    if (this.#phase === 'unnamed') this.#phase = 'head'
    if (this.#phase === 'declaring') this.#phase = 'expression'
    const passesOn = bracket === '(' && this.#phase === 'expression' && !MAKES_ELEMENTS.has(callee)
    return new Scope(this.component, passesOn ? this.#binding : undefined)
  }

  /** After braces that follow a complete operand, which is where a function's or class's body is. */
  closeBody(): void {
    if (this.#phase !== 'head') return
    this.component = this.#before
    this.#phase = 'expression'
  }
}
